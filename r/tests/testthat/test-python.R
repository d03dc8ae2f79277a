with_command <- function(command, code) {
  stop_server()
  before <- options(xrrmeta.command = command)
  on.exit(options(before))
  code
}

script <- function(...) {
  path <- tempfile()
  writeLines(c("#!/bin/sh", ...), path)
  Sys.chmod(path, "755")
  path
}

greeting <- function(version, protocol) {
  answer <- to_json(list(version = version, protocol = protocol))
  script(sprintf("echo '%s' > \"$2/answer.json\"", answer), "echo ready", "cat")
}

test_that("without the Python package, the error says how to install it", {
  with_command("no-such-xrrmeta", {
    expect_error(review(trials), "not found.*uv tool install", class = "xrrmeta_install_error")
  })
})

test_that("another version is refused", {
  skip_on_os("windows")
  ours <- as.character(utils::packageVersion("xrrmeta"))
  with_command(greeting("9.9", protocol), expect_error(review(trials), "is version 9.9"))
  with_command(greeting(ours, protocol + 1), expect_error(review(trials), "another copy"))
  with_command(script("echo invalid choice >&2"), expect_error(review(trials), "too old.*choice"))
  expect_null(python_process())
})

test_that("an interrupt stops Python, and the next call works", {
  skip_on_os("windows")
  first <- exact_meta(1, 10, 2, 10)
  python <- python_process()
  key <- processx::process$new("sh", c("-c", paste("sleep 1; kill -INT", Sys.getpid())))
  on.exit(key$kill())
  outcome <- tryCatch(
    exact_meta(1:20, rep(900, 20), 20:1, rep(800, 20), search = "grid", replicates = 1e7),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_false(python$is_alive())
  expect_identical(exact_meta(1, 10, 2, 10)$results, first$results)
})

test_that("a Python that has died is replaced", {
  first <- exact_meta(1, 10, 2, 10)
  python_process()$kill()
  expect_identical(exact_meta(1, 10, 2, 10)$results, first$results)
})

test_that("forks do not get each other's answers", {
  skip_on_os("windows")
  ratio <- function(events) exact_meta(events, 10, 2, 10)$results$ratio
  expected <- lapply(1:4, ratio)
  expect_identical(parallel::mclapply(1:4, ratio, mc.cores = 2), expected)
  expect_identical(ratio(1), expected[[1]])
})
