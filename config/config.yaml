# Every setting at its default. Edit it, or override with: snakemake --config key=value
# null leaves a setting to the preset or the model.

## Files

# A file, folder or glob, or a list of them. Default: the paper's data.
input: null
# Folder for the results.
outdir: results

## Method

# Which defaults apply. paper: the published method. review: model=normal, tau_prior=typical,
# subgroups=true, guess_arms=false, and as comparators Exact-CE and the review's own result, or else
# MH-RR. A setting that is given outranks it.
preset: paper
# Level of the interval.
confidence_level: 0.95
# The paper's Wald statistic, or the likelihood ratio. Default: wald, and likelihood_ratio under the
# normal model.
statistic: null
# Spacing of the grid of mu.
step: 0.001
# Values of the variance nu, both ends included.
nu_points: 11
# Monte Carlo replicates, where outcomes are not enumerated.
replicates: 10000
# Seed of the random numbers.
seed: 230611907
# Which mu to test: all (grid), enough for the same limits (adaptive), or the three steps of the
# paper's supplement (paper).
search: adaptive
# How the studies' effects vary: the paper's beta distribution of the contrast, or the usual normal
# distribution of the log ratio.
model: null
# Default: odds_ratio under the normal model, unless the sizes are follow-up times, and else
# rate_ratio.
measure: null
# The most heterogeneity to allow for, as the standard deviation of the studies' log ratios.
# Default: the model's limit, 1.81 or 2.
max_tau: null
# Average the p-value over this distribution of tau, in place of taking its maximum: typical (that
# of Cochrane reviews), lognormal:MEAN,SD (of log tau^2), halfnormal:SCALE (of tau) or none. Not
# with max_tau.
tau_prior: null

## Reading

# Which adverse events of registry records and ADaM data to read.
adverse_events: serious
# One trial's arms, in place of the patterns: NCT01:treated=TITLE, NCT01:control=TITLE or
# NCT01:exclude. Repeat it for more.
trial_arms: {}
# Related terms to pool, for ADaM data: a CSV file with the columns group and term. A patient counts
# once a group.
term_groups: {}
# Studies to leave out of everything, each by its name or as COLUMN=VALUE. The results list them.
exclude: []
# Also analyse without these studies, each by its name or as COLUMN=VALUE, such as bias=high. Each
# gives its own sensitivity analysis.
without: []
# Which column is what, where the names do not say: events_treated=dead_A,n_treated=N_A,... With one
# row an arm: arm=COLUMN,events=COLUMN,n=COLUMN. With named arms in a row:
# arm_1=COLUMN,events_1=COLUMN,n_1=COLUMN,arm_2=...
columns: {}
# The treated arms: names or patterns such as '*empa*', in any letter case. A study's matching arms
# are summed. Default: inferred.
treated_arms: null
# The control arms, in the same way.
control_arms: null
# Exchange the treated and the control arm, labels included.
swap_arms: false
# Guess which arm is treated where a sheet only hints at it, with a warning. With false, such a
# sheet is refused, with the settings that would read it either way.
guess_arms: null
# Name or number (from 1) of the sheet to read. Default: every sheet.
sheet: null
# Also give a result for each subgroup.
subgroups: null
# Columns of the sheet, or of ADSL, to form subgroups from. Each gives its own subgroups and test,
# with no need of `subgroups`. Default: the subgroup column.
subgroup_by: []
# The arm sizes are follow-up times.
person_time: false
# Round fractional counts to the nearest whole number.
round_counts: false
# The decimal mark, for numbers such as 1,286 that could be either.
decimal: auto
# Encoding of text files, such as cp1251. Default: detected.
encoding: null
# Fail if a file or an analysis cannot be read.
strict: false
# Reading settings for some files only, by name or pattern: {"trials.csv": {"control_arms":
# "heparin"}, "book.xlsx [Deaths]": {...}}.
per_file: {}

## Sensitivity analyses

# Also analyse without each study in turn.
leave_one_out: false
# Also analyse the studies up to each year.
cumulative: false

## Comparisons

# The classical methods to show: all, or any of MH, MH-CC, Peto-F, Peto-R, DL, MH-OR, IV-OR, REML,
# REML-HK, REML-mHK, GLMM, Exact-CE, MH-RR, IV-RR, DL-RR, REML-RR, REML-HK-RR, REML-mHK-RR, MH-RD,
# IV-RD, DL-RD and As published. Default: the preset's, or else five that suit the model and As
# published.
comparators: null
# The result that leads the figure, the table and the text: exact, a comparator such as MH-RR, or As
# published. The exact result then stands beside it, and stays in summary.csv.
primary: exact
# A ratio to rule out, such as 1.3.
margin: null
# The risk without treatment, such as 0.02, at which events per 1,000 are given. Default: that of
# the control arms.
baseline_risk: null

## Figures

# The forest plot's layout: title, caption, favours, limits, sort, columns, rows, width, font_size,
# dpi, greyscale. For example: width=180,sort=year,limits=0.1,10. Nothing is computed again for it.
forest: {title: true, caption: true, favours: true, limits: null, sort: null, columns: null,
  rows: null, width: null, font_size: null, dpi: null, greyscale: false}

## Documents

# Also write report.docx (docx) and results.xlsx (xlsx).
export: []

## Where it runs

# Address of a running Dask scheduler, or its scheduler file.
scheduler: null
# The files for a running scheduler that has TLS: ca_file=FILE,cert=FILE,key=FILE. Default: those in
# Dask's own configuration.
tls: {}
# Submit Dask workers for this run to this queueing system.
jobqueue: null
# The site's options for each worker job, as dask-jobqueue names them:
# queue=short,account=lab,cores=8,memory=8GiB,walltime=01:00:00,interface=ib0.
jobqueue_options: {}
# Most worker jobs queued or running at once.
max_jobs: 10
# Seconds to wait for a scheduler's answer, for its first worker, or for the workers of a job that
# has started.
connect_timeout: 120.0
# Seconds to wait while every worker job is in the queue.
queue_timeout: 86400.0
# Most values of mu in one Dask task. Default: by predicted cost.
chunk_size: null
# Number of Snakemake evaluation jobs. Default: 1, or by the size of the input when Snakemake
# submits them to a cluster.
shards: null

## The target `simulation`

simulation:
  # The paper's Gamma rates, by the scenarios; or normal log odds ratios, by taus, with each study's
  # departure split evenly between the arms (normal) or in the treated arm alone.
  generator: paper
  # Values of tau for the normal generators. With typical, each data set draws its own from that
  # prior.
  taus: [0.0, 0.5, 1.0]
  # Any of the exact wald, likelihood_ratio, normal and typical (the normal model with
  # tau_prior=typical), and of the comparators that give a ratio. Default: the first two and the
  # paper's five; with a normal generator also normal, REML-HK, REML-mHK and GLMM.
  methods: null
  # Which of the scenarios to run.
  heterogeneity: [high, moderate, low]
  # For each level of heterogeneity, the Beta shapes of the contrast with no_effect and with an
  # effect. Yours are added to the paper's.
  scenarios:
    high:
      no_effect: [1.45, 1.45]
      effect: [1.1, 1.65]
    moderate:
      no_effect: [5.5, 5.5]
      effect: [4.2, 6.3]
    low:
      no_effect: [145.0, 145.0]
      effect: [110.0, 165.0]
  # The effect to detect, in place of the scenarios' own (2/3 in the paper's).
  rate_ratio: null
  # Mean event rates in the treated arm.
  event_rates: [0.01, 0.03]
  # Numbers of studies, whose arm sizes are drawn with replacement. Default: 12, 24, 48 and 96, or
  # with arm_sizes exactly that review's studies.
  studies: null
  # A file with one analysis, whose arm sizes are used. Default: the 48 rosiglitazone trials.
  arm_sizes: null
  # Data sets in each cell.
  datasets: 2000
  # Monte Carlo replicates a test.
  replicates: 2000
  # Data sets in each cell that also get an interval, for its width.
  intervals: 20
