expected <- python_gives(trials, "--preset", "review")
expected_rates <- python_gives(trials, "--preset", "review", "--person-time")

test_that("a file, by a path from R's folder, gives Python's results", {
  folder <- tempfile()
  dir.create(folder)
  review(trials) # Python has started before the folder changes.
  before <- setwd(folder)
  on.exit(setwd(before))
  expect_identical(nrow(expected), 3L)
  expect_as_python(review(write_table(trials, "my trials.csv")), expected)
})

test_that("a data frame gives Python's results, also with factors", {
  expect_as_python(review(trials), expected)
  result <- review(as.data.frame(lapply(trials, factor)))
  expect_as_python(result, expected)
  expect_identical(result$results$subgroup[-1], c("Adults", "Children"))
})

test_that("a matrix is labelled by its row names", {
  counts <- as.matrix(trials[3:6])
  rownames(counts) <- trials$study
  expect_match(figure_text(review(counts)), "Costa 2009")
})

test_that("escalc gives Python's results, with its labels", {
  skip_if_not_installed("metafor")
  data <- stats::setNames(trials, c("trial", "subgroup", "ai", "n1i", "ci", "n2i"))
  result <- review(metafor::escalc(
    "OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i, data = data, slab = toupper(trial)
  ))
  expect_as_python(result, expected)
  expect_match(figure_text(result), "COSTA 2009")

  rates <- metafor::escalc(
    "IRR", x1i = events_treated, t1i = n_treated, x2i = events_control, t2i = n_control,
    data = trials
  )
  expect_as_python(review(rates), expected_rates)
  some <- metafor::escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i, data = data, include = 1:3)
  expect_warning(expect_as_python(review(some), expected), "no effect in 1 of 4 rows")
  bare <- metafor::escalc("OR", ai = 1, n1i = 9, ci = 2, n2i = 9)
  expect_error(review(bare), "holds no counts")
})

test_that("metabin and metainc give Python's results, with their labels and subgroups", {
  result <- review(meta_object(
    "metabin", trials, subgroup = factor(trials$subgroup), outclab = "Stroke", label.e = "Aspirin"
  ))
  expect_as_python(result, expected)
  for (label in c("Costa 2009", "Stroke", "Aspirin")) expect_match(figure_text(result), label)
  rates <- review(meta_object("metainc", trials, subgroup = trials$subgroup))
  expect_as_python(rates, expected_rates)
  expect_identical(rates$results$measure[[1]], "rate_ratio")
})

test_that("a study that metabin excludes is left out", {
  result <- review(meta_object("metabin", trials, exclude = c(FALSE, FALSE, TRUE, TRUE)))
  expect_as_python(result, python_gives(trials[1:2, -2], "--preset", "review"))
})

test_that("four vectors give Python's results, with the paper's defaults", {
  result <- with(trials, exact_meta(
    events_treated, n_treated, events_control, n_control,
    labels = factor(study), confidence_level = 0.9, comparators = c("MH", "DL")
  ))
  expect_as_python(result, python_gives(trials, "--confidence-level", "0.9"))
  expect_identical(result$comparators$method, c("MH", "DL"))
  expect_match(figure_text(result), "Costa 2009")
})

test_that("one study is a vector of one, and its infinite limit stays infinite", {
  result <- exact_meta(3, 50, 0, 50, labels = "Only")
  expect_identical(confint(result)[[2]], Inf)
  expect_identical(result$results$tau, NA_real_)
})

test_that("a missing count leaves its row out, with a warning, and is never 0", {
  gap <- trials
  gap$events_control[[4]] <- NA
  expect_warning(result <- review(gap), "row 4", class = "xrrmeta_input_warning")
  expect_as_python(result, python_gives(trials[1:3, ], "--preset", "review"))
})

test_that("labels in any script and encoding come back as they were", {
  labels <- c("\u5fc3\u7b4b", iconv("M\u00fcller", "UTF-8", "latin1"), "Inf", "a \"b\" \\ 1.10")
  result <- review(cbind(outcome = labels, trials[-2]))
  expect_identical(result$results$name, enc2utf8(labels))
  result <- exact_meta(1:2, c(9, 9), 2:1, c(9, 9), labels = c("\u0418\u0432\u0430\u043d", "NA"))
  expect_match(figure_text(result), "\u0418\u0432\u0430\u043d")
})

test_that("a number keeps every digit", {
  result <- exact_meta(1, 10, 2, 10, confidence_level = 1 - 1 / 30)
  expect_identical(result$results$confidence_level, 1 - 1 / 30)
})

test_that("a named vector is a mapping", {
  odd <- stats::setNames(trials, c("study", "subgroup", "p", "q", "r", "s"))
  expect_error(review(odd), "columns", class = "xrrmeta_input_error")
  columns <- c(events_treated = "p", n_treated = "q", events_control = "r", n_control = "s")
  expect_as_python(review(odd, columns = columns), expected)
})

test_that("200 analyses go in one call", {
  many <- data.frame(
    outcome = rep(paste("Outcome", 1:200), each = 2), study = c("A", "B"),
    events_treated = 0:399 %% 3, n_treated = 100 + 0:399,
    events_control = 0:399 %% 2, n_control = 150
  )
  result <- review(many, preset = "paper")
  expect_identical(nrow(summary(result)), 200L)
  expect_as_python(result, python_gives(many))
  expect_output(print(result), "the first 10 of 200")
})

test_that("mistakes are R's errors, in Python's words", {
  expect_error(review(trials, confidence = 0.9), "Did you mean 'confidence_level'")
  expect_error(review(trials, max_tau = NA), "max_tau", class = "xrrmeta_input_error")
  expect_error(review(trials, 0.9), "by name")
  expect_error(review("absent.csv"), "absent.csv", class = "xrrmeta_input_error")
  expect_error(review(stats::lm(n_treated ~ 1, trials)), "class lm")
  expect_error(exact_meta(1:2, c(9, 9), 1, 9), "differ in length")
  expect_error(exact_meta(12, 9, 1, 9), class = "xrrmeta_input_error")
  expect_error(exact_meta(diag(2), 1:4, 1:4, 1:4), "must be a vector")
})
