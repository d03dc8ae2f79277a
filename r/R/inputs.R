# Turns what R users hold into files or a table. Python reads either.

review_input <- function(data, settings) {
  if (is.character(data) && is.null(dim(data))) {
    list(files = json_array(path.expand(data)), settings = settings)
  } else if (inherits(data, c("metabin", "metainc"))) {
    list(table = frame_to_python(meta_table(data)), settings = settings)
  } else if (inherits(data, "escalc")) {
    escalc_input(data, settings)
  } else if (is.data.frame(data) || is.matrix(data)) {
    list(table = frame_to_python(as.data.frame(data)), settings = settings)
  } else {
    fail(
      "Give a file, a data frame, the result of escalc(), or that of metabin() or metainc(), ",
      "and not an object of class ", class(data)[[1]], "."
    )
  }
}

# The counts are the columns that escalc was given. The labels and the measure are attributes.
escalc_input <- function(data, settings) {
  if (ncol(data) <= 2) {
    fail("This result of escalc() holds no counts. Call escalc() with `data =`, and it keeps them.")
  }
  effects <- data[[c(attr(data, "yi.names"), "yi")[[1]]]]
  # The cause may be empty cells, which the exact method takes, or escalc's `include`.
  if (anyNA(effects)) {
    warn(
      "escalc() gave no effect in ", sum(is.na(effects)), " of ", length(effects), " rows. ",
      "Those with counts are analysed all the same. The setting `exclude` leaves a study out."
    )
  }
  table <- as.data.frame(data)
  labels <- attr(effects, "slab")
  if (length(labels) == nrow(table) && !"study" %in% names(settings[["columns"]])) {
    table[["slab"]] <- as.character(labels)
    settings[["columns"]] <- c(as.list(settings[["columns"]]), study = "slab")
  }
  rates <- isTRUE(attr(effects, "measure") %in% c("IRR", "IRD", "IRSD"))
  if (rates && is.null(settings[["person_time"]])) settings[["person_time"]] <- TRUE
  list(table = frame_to_python(table), settings = settings)
}

# The table of studies that xrrmeta.read gives. Nothing in it is guessed, as meta's arms are known.
meta_table <- function(data) {
  person_time <- inherits(data, "metainc")
  text <- function(field) c(as.character(data[[field]]), "")[[1]]
  # Before version 5, meta called the subgroups byvar.
  subgroups <- if (is.null(data[["subgroup"]])) data[["byvar"]] else data[["subgroup"]]
  outcome <- text("outclab")
  table <- data.frame(
    review = "data",
    analysis = if (nzchar(outcome)) outcome else "1",
    name = outcome,
    subgroup = "",
    study = as.character(data[["studlab"]]),
    events_treated = data[["event.e"]],
    n_treated = data[[if (person_time) "time.e" else "n.e"]],
    events_control = data[["event.c"]],
    n_control = data[[if (person_time) "time.c" else "n.c"]],
    person_time = person_time,
    study_subgroup = if (is.null(subgroups)) "" else as.character(subgroups),
    comparison = text("complab"),
    treated_label = text("label.e"),
    control_label = text("label.c"),
    row = seq_along(data[["studlab"]]),
    row.names = NULL
  )
  if (is.null(data[["exclude"]])) table else table[!data[["exclude"]] %in% TRUE, ]
}
