# Showing and saving a result. Every number, sentence and figure comes from Python.

print.xrrmeta <- function(x, n = 10, ...) {
  total <- length(x$text)
  writeLines(paste(x$text[seq_len(min(n, total))], collapse = "\n\n"))
  if (total > n) cat("\nThese are the first", n, "of", total, "results. summary() lists all.\n")
  invisible(x)
}

summary.xrrmeta <- function(object, ...) object$summary

as.data.frame.xrrmeta <- function(x, ...) as.data.frame(x$results, ...)

confint.xrrmeta <- function(object, parm, level, ...) {
  results <- object$results
  computed <- results$confidence_level[[1]]
  if (!missing(level) && !isTRUE(all.equal(level, computed))) {
    fail("The level is ", computed, ". Analyse again with confidence_level = ", level, ".")
  }
  tails <- paste(format(50 * (1 + c(-1, 1) * computed), trim = TRUE, digits = 4), "%")
  limits <- cbind(as.double(results$ratio_low), as.double(results$ratio_high))
  dimnames(limits) <- list(results$id, tails)
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

save_report <- function(x, folder) {
  ask("save_report", origin = origin_of(x), folder = path.expand(folder))
  invisible(folder)
}

save_figure <- function(x, path, which = 1, kind = "forest", ...) {
  origin <- origin_of(x)
  ids <- x$results$id
  index <- match(which, if (is.character(which)) ids else seq_along(ids))
  if (length(index) != 1 || is.na(index)) {
    fail("`which` must be one row of summary(), from 1 to ", length(ids), ", or its id.")
  }
  ask(
    "save_figure",
    origin = origin, index = index - 1, path = path.expand(path),
    options = named_settings(kind = kind, ...)
  )
  invisible(path)
}

origin_of <- function(x) {
  if (!inherits(x, "xrrmeta")) fail("Give the result of review() or exact_meta().")
  attr(x, "origin")
}

plot.xrrmeta <- function(x, which = 1, kind = "forest", ...) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  picture <- png::readPNG(save_figure(x, path, which, kind, ...), native = TRUE)
  before <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(before), add = TRUE)
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture))
  invisible(x)
}

# knitr's way to print, in R Markdown and Quarto. Word and PDF get the text.
knit_result <- function(x, ...) {
  if (!knitr::is_html_output(excludes = c("markdown", "gfm", "epub", "epub2"))) {
    return(print(x))
  }
  html <- ask("html", origin = origin_of(x))
  # Pandoc leaves a raw block alone, whatever the labels hold, if they cannot close its fence.
  block <- c("", "```{=html}", gsub("`", "&#96;", html, fixed = TRUE), "```", "")
  knitr::asis_output(paste(block, collapse = "\n"))
}
