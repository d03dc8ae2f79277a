# The two ways in. Their help is in man/.

review <- function(data, ...) {
  analyse(review_input(data, named_settings(...)))
}

exact_meta <- function(events_treated, n_treated, events_control, n_control, ..., labels = NULL) {
  counts <- list(events_treated, n_treated, events_control, n_control)
  if (!all(vapply(counts, function(x) is.atomic(x) && NCOL(x) == 1, TRUE))) {
    fail("Each of the four counts must be a vector, with one number a study.")
  }
  settings <- named_settings(...)
  if (!is.null(labels)) settings[["labels"]] <- json_array(as.character(labels))
  analyse(list(counts = lapply(counts, json_array), settings = settings))
}

named_settings <- function(...) {
  settings <- list(...)
  if (length(unique(setdiff(names(settings), ""))) < length(settings)) {
    fail("Give each setting once, and by name, such as confidence_level = 0.9.")
  }
  settings
}

# The result keeps its input, so that a new Python can draw it after an interrupt or readRDS().
analyse <- function(input) {
  input <- verbatim(to_json(c(input, directory = getwd())))
  value <- ask("analyse", given = input)
  structure(
    c(lapply(value$tables, frame_from_python), text = list(unlist(value$text))),
    origin = list(given = input, fingerprint = value$fingerprint),
    class = "xrrmeta"
  )
}
