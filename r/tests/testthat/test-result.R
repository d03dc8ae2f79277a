result <- review(trials, leave_one_out = TRUE)

test_that("it prints Python's text", {
  path <- write_table(trials[-2])
  said <- command_prints("review", path)
  expect_match(review(path)$text, trimws(gsub("\r", "", said)), fixed = TRUE)
  expect_output(expect_invisible(print(result)), "Children")
})

test_that("summary, as.data.frame and confint agree", {
  limits <- confint(result)
  expect_identical(colnames(limits), c("2.5 %", "97.5 %"))
  expect_identical(unname(limits[, 1]), summary(result)$ratio_low)
  expect_identical(unname(limits[, 2]), as.data.frame(result)$ratio_high)
  expect_identical(confint(result, 2, level = 0.95), limits[2, , drop = FALSE])
  expect_error(confint(result, level = 0.9), "confidence_level = 0.9")
  expect_setequal(result$sensitivity$label, trials$study)
})

test_that("plot draws on R's device, and leaves its margins", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  margins <- graphics::par("mar")
  plot(result)
  calls <- vapply(grDevices::recordPlot()[[1]], function(step) step[[2]][[1]]$name, "")
  expect_true("C_raster" %in% calls)
  expect_identical(graphics::par("mar"), margins)
  expect_error(plot(result, which = 4), "from 1 to 3")
  expect_error(plot(result, kind = "pie"), "Unknown figure")
  expect_false(grepl("Aalto", figure_text(result, which = result$results$id[[3]])))
})

test_that("the report and Word are saved, from a table and from vectors", {
  for (each in list(result, exact_meta(1:2, c(90, 90), 3:4, c(80, 80)))) {
    folder <- save_report(each, tempfile())
    expect_true(all(file.exists(file.path(folder, c("report.html", "report.docx")))))
    expect_as_python(each, utils::read.csv(file.path(folder, "summary.csv")))
  }
})

test_that("a saved result is drawn by a new Python, unless its file has changed", {
  path <- write_table(trials)
  saved <- tempfile()
  saveRDS(review(path), saved)
  stop_server()
  expect_match(figure_text(readRDS(saved)), "Costa 2009")
  stop_server()
  write_table(trials[-1, ], path)
  expect_error(figure_text(readRDS(saved)), "have changed")
})

test_that("R Markdown shows the figure on a page, and the text in Word", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  source <- tempfile(fileext = ".Rmd")
  writeLines(c("---", "title: Trials", "---", "```{r}", "result", "```"), source)
  plain_page <- rmarkdown::html_document(theme = NULL, highlight = NULL, mathjax = NULL)
  page <- rmarkdown::render(source, plain_page, quiet = TRUE)
  page <- paste(readLines(page, encoding = "UTF-8"), collapse = "\n")
  expect_match(page, "<img [^>]*src=\"data:image/svg")
  expect_false(grepl("&lt;table", page))
  word <- rmarkdown::render(source, "word_document", quiet = TRUE)
  text <- readLines(utils::unzip(word, "word/document.xml", exdir = tempfile()), warn = FALSE)
  expect_match(paste(text, collapse = ""), "Children")
})
