trials <- data.frame(
  study = c("Aalto 2001", "Berg 2004", "Costa 2009", "Diaz 2015"),
  subgroup = c("Adults", "Adults", "Children", "Children"),
  events_treated = c(1, 0, 2, 1), n_treated = c(120, 80, 200, 95),
  events_control = c(4, 2, 3, 0), n_control = c(118, 85, 190, 90)
)
numbers <- c(
  "studies", "ratio", "ratio_low", "ratio_high", "pvalue", "tau", "prediction_high",
  "subgroup_pvalue"
)

write_table <- function(table, path = tempfile(fileext = ".csv")) {
  utils::write.csv(table, path, row.names = FALSE, na = "", fileEncoding = "UTF-8")
  path
}

command_prints <- function(...) {
  processx::run(find_command(), c(...), env = python_environment(), encoding = "UTF-8")$stdout
}

# Python's results for the same table, by a way that shares no conversion with this package.
python_gives <- function(table, ...) {
  utils::read.csv(text = command_prints("analyze", write_table(table), "--format", "csv", ...))
}

expect_as_python <- function(result, expected) {
  testthat::expect_equal(
    lapply(as.data.frame(result)[numbers], as.double), lapply(expected[numbers], as.double),
    tolerance = 1e-14
  )
}

figure_text <- function(result, ...) {
  path <- save_figure(result, tempfile(fileext = ".svg"), ...)
  paste(readLines(path, warn = FALSE, encoding = "UTF-8"), collapse = "\n")
}

# meta's own object. Where meta is not installed, one with the fields that its help documents.
meta_object <- function(kind, table, ...) {
  sizes <- if (kind == "metabin") c("n.e", "n.c") else c("time.e", "time.c")
  fields <- table[c("events_treated", "events_control", "n_treated", "n_control", "study")]
  fields <- c(stats::setNames(fields, c("event.e", "event.c", sizes, "studlab")), list(...))
  if (!requireNamespace("meta", quietly = TRUE)) {
    return(structure(fields, class = c(kind, "meta")))
  }
  suppressWarnings(do.call(getExportedValue("meta", kind), fields))
}

python_process <- function() servers[[as.character(Sys.getpid())]]$process
