# Asks metafor and R for each comparator of the tables on standard input, and prints JSON.
suppressMessages(library(metafor))
tables <- jsonlite::fromJSON(file("stdin"), simplifyDataFrame = FALSE, simplifyMatrix = TRUE)
tight <- list(threshold = 1e-12, maxiter = 5000, stepadj = 0.5, tau2.max = 1e4, tol = 1e-12)
quiet <- function(expression) tryCatch(suppressWarnings(expression), error = function(e) NULL)
back <- function(x, measure) if (measure == "RD") x else exp(x)
shown <- function(fit, measure) if (!is.null(fit)) c(back(c(fit$beta, fit$ci.lb, fit$ci.ub), measure), fit$pval)

# R finds its exact limits only to 1e-4 in 1/x, which is coarser than the comparison.
finer <- function(test) `environment<-`(test, list2env(list(uniroot = function(...) stats::uniroot(..., tol = 1e-13)), parent = environment(test)))
one <- function(table) {
  a <- as.numeric(table[, 1]); n1 <- as.numeric(table[, 2]); c <- as.numeric(table[, 3]); n2 <- as.numeric(table[, 4])
  out <- list()
  for (measure in c("OR", "RR", "RD")) {
    # Which studies count, and that a difference is not corrected, are RevMan's rules.
    use <- switch(measure, OR = a + c > 0 & a + c < n1 + n2, RR = a + c > 0, RD = n1 > 0)
    counts <- list(measure = measure, ai = a[use], n1i = n1[use], ci = c[use], n2i = n2[use])
    effects <- quiet(do.call(escalc, counts))
    if (measure == "RD") effects$yi <- a / n1 - c / n2
    pool <- function(...) quiet(rma(effects$yi, effects$vi, control = tight, ...))
    add <- if (measure == "RD") 0 else 0.5
    mh <- quiet(do.call(rma.mh, c(counts, list(add = c(add, add), to = c("only0", "only0"), drop00 = FALSE))))
    out[[paste0("MH-", measure)]] <- if (measure == "RD") mh$beta else shown(mh, measure)
    out[[paste0("IV-", measure)]] <- shown(pool(method = "EE"), measure)
    if (measure != "OR") out[[paste0("DL-", measure)]] <- shown(pool(method = "DL"), measure)
    if (measure == "RD" || sum(use) < 2) next
    for (test in c("z", "knha", "adhoc")) {
      fit <- pool(method = "REML", test = test)
      if (is.null(fit)) next
      name <- paste0("REML", switch(test, z = "", knha = "-HK", adhoc = "-mHK"), if (measure == "RR") "-RR")
      new <- predict(fit)
      tau2 <- quiet(confint(fit, control = tight)$random[1, ])
      out[[name]] <- unname(c(shown(fit, measure), tau2, exp(c(new$pi.lb, new$pi.ub))))
    }
  }
  use <- a + c > 0 & a + c < n1 + n2
  if (sum(a + c) < 3000 && any(use)) {
    cells <- array(rbind(a, c, n1 - a, n2 - c)[, use], c(2, 2, sum(use)))
    exact <- quiet(if (sum(use) > 1) finer(mantelhaen.test)(cells, exact = TRUE) else finer(fisher.test)(cells[, , 1]))
    out[["Exact-CE"]] <- unname(c(exact$estimate, exact$conf.int, exact$p.value))
  }
  out
}
cat(jsonlite::toJSON(lapply(tables, one), digits = NA))
