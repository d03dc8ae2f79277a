"""The normal model: a study's log ratio is Normal(θ, τ²), with μ = expit(θ) and ν = τ²."""
