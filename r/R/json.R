# R's values as JSON, and Python's tables as data frames.

to_json <- function(value) {
  text <- jsonlite::toJSON(plain(value), auto_unbox = TRUE, null = "null", json_verbatim = TRUE)
  enc2utf8(as.character(text))
}

# A vector of one element is a single value, and a named vector is a mapping.
plain <- function(value) {
  if (is.null(value) || inherits(value, "json")) {
    value
  } else if (is.list(value) || !is.null(names(value))) {
    lapply(as.list(value), plain)
  } else if (!is.atomic(value)) {
    fail("Cannot pass a ", class(value)[[1]], " to Python.")
  } else if (length(value) == 1) {
    # To Python, null would mean a setting's default.
    if (is.na(value)) verbatim("NaN") else verbatim(json_values(value))
  } else {
    json_array(value)
  }
}

verbatim <- function(text) structure(text, class = "json")

json_array <- function(values) {
  verbatim(paste0("[", paste(json_values(values), collapse = ","), "]"))
}

json_values <- function(values) {
  if (is.numeric(values) && !inherits(values, "integer64")) {
    # jsonlite would keep only 15 digits, and has no infinity.
    text <- sub("Inf", "Infinity", sprintf("%.17g", as.double(values)), fixed = TRUE)
  } else if (is.logical(values)) {
    text <- ifelse(values, "true", "false")
  } else {
    distinct <- unique(as.character(values))
    quoted <- vapply(as_utf8(distinct), jsonlite::toJSON, "", auto_unbox = TRUE, USE.NAMES = FALSE)
    text <- quoted[match(as.character(values), distinct)]
  }
  replace(text, is.na(values), "null")
}

as_utf8 <- function(text) {
  # In the C locale, R knows no encoding for the bytes that it read from a UTF-8 file.
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  text <- enc2utf8(text)
  replace(text, !validUTF8(text), iconv(text[!validUTF8(text)], "UTF-8", "UTF-8", sub = "byte"))
}

frame_to_python <- function(frame) {
  columns <- as.list(frame)
  # Row names go first, with no heading, where write.csv puts them.
  if (!all(grepl("^[0-9.]+$", row.names(frame)))) columns <- c(list(row.names(frame)), columns)
  columns <- Filter(function(column) is.atomic(column) && NCOL(column) == 1, columns)
  unname(Map(list, name = names(columns), values = lapply(columns, json_array)))
}

frame_from_python <- function(columns) {
  vectors <- lapply(columns, function(column) {
    vapply(
      column$values,
      function(value) as.vector(if (is.null(value)) NA else value, column$type),
      vector(column$type, 1)
    )
  })
  names(vectors) <- vapply(columns, function(column) column$name, "")
  list2DF(vectors)
}
