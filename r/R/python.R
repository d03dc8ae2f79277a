# Finds the Python package, keeps one process of it running, and asks it.

# As in xrrmeta/_cli/r/server.py.
protocol <- 1L

# By R's process id, since a fork, as in parallel::mclapply, must not talk to its parent's Python.
servers <- new.env()

fail <- function(..., kind = "input") {
  stop(errorCondition(paste0(...), class = c(paste0("xrrmeta_", kind, "_error"), "xrrmeta_error")))
}

warn <- function(...) warning(warningCondition(paste0(...), class = "xrrmeta_input_warning"))

fail_to_start <- function(...) {
  fail(
    ...,
    "\nTo install it, run this in a terminal, in the xrrmeta folder that holds this R package:",
    "\n    uv tool install --reinstall --python 3.13 .",
    "\nIf it is installed elsewhere, name it: options(xrrmeta.command = \"path/to/xrrmeta\")",
    kind = "install"
  )
}

find_command <- function() {
  chosen <- getOption("xrrmeta.command", Sys.getenv("XRRMETA_COMMAND"))
  windows <- .Platform$OS.type == "windows"
  # Where uv and pipx put it. RStudio often lacks the terminal's PATH.
  usual <- file.path(
    Sys.getenv(if (windows) "USERPROFILE" else "HOME"), ".local", "bin",
    if (windows) "xrrmeta.exe" else "xrrmeta"
  )
  found <- if (nzchar(chosen)) c(Sys.which(chosen), chosen) else c(Sys.which("xrrmeta"), usual)
  found <- found[file.exists(found) & !dir.exists(found)]
  if (!length(found)) {
    where <- if (nzchar(chosen)) paste(" at", chosen)
    fail_to_start("The Python package xrrmeta was not found", where, ".")
  }
  normalizePath(found[[1]])
}

# Without the library folders that R adds, where a Python could find another version's libpython.
python_environment <- function() {
  script <- file.path(R.home("etc"), "ldpaths")
  if (!nzchar(Sys.getenv("LD_LIBRARY_PATH")) || !file.exists(script)) {
    return(NULL)
  }
  report <- 'unset LD_LIBRARY_PATH; . "$0"; printf %s "$LD_LIBRARY_PATH"'
  added <- processx::run("sh", c("-c", report, script), error_on_status = FALSE)$stdout
  folders <- strsplit(c(Sys.getenv("LD_LIBRARY_PATH"), added), ":", fixed = TRUE)
  variables <- unclass(Sys.getenv())
  variables[["LD_LIBRARY_PATH"]] <- paste(setdiff(folders[[1]], folders[[2]]), collapse = ":")
  variables
}

start_server <- function(command) {
  folder <- tempfile("xrrmeta-", tempdir(check = TRUE))
  dir.create(folder)
  process <- tryCatch(
    processx::process$new(
      command, c("serve-r", folder),
      stdin = "|", stdout = "|", stderr = file.path(folder, "errors.txt"),
      env = python_environment(),
      # Windows cannot delete or rename a folder that a process is in.
      wd = R.home(), windows_hide_window = TRUE, cleanup = FALSE
    ),
    error = function(error) fail_to_start(command, " cannot be run.")
  )
  list(process = process, folder = folder)
}

check_version <- function(server, command) {
  needed <- unname(getNamespaceVersion("xrrmeta"))
  found <- await_answer(server)
  if (is.null(found)) {
    fail_to_start(command, " is too old for this R package, or is broken.", last_words(server))
  }
  if (found$version != needed) {
    fail_to_start(command, " is version ", found$version, ", and this R package is ", needed, ".")
  }
  if (found$protocol != protocol) {
    fail_to_start(command, " comes from another copy of xrrmeta than this R package.")
  }
}

# Python cleans up and ends when its input closes.
stop_server <- function() {
  key <- as.character(Sys.getpid())
  server <- servers[[key]]
  if (is.null(server)) {
    return(invisible())
  }
  servers[[key]] <- NULL
  close(server$process$get_input_connection())
  server$process$wait(3000)
  server$process$kill_tree()
  unlink(server$folder, recursive = TRUE)
}

.onUnload <- function(libpath) stop_server()

# NULL if Python has ended.
await_answer <- function(server) {
  process <- server$process
  while (process$is_incomplete_output()) {
    process$poll_io(200)
    if ("ready" %in% process$read_output_lines()) {
      return(jsonlite::read_json(file.path(server$folder, "answer.json")))
    }
  }
  NULL
}

last_words <- function(server) {
  lines <- readLines(file.path(server$folder, "errors.txt"), warn = FALSE)
  if (length(lines)) paste0(" It said:\n", lines[[length(lines)]])
}

exchange <- function(request) {
  # After an interrupt, the work must stop, and its answer must not pass for the next one.
  answer <- NULL
  on.exit(if (is.null(answer)) stop_server())
  key <- as.character(Sys.getpid())
  server <- servers[[key]]
  if (is.null(server) || !server$process$is_alive() || !dir.exists(server$folder)) {
    stop_server()
    command <- find_command()
    server <- servers[[key]] <- start_server(command)
    check_version(server, command)
  }
  writeBin(charToRaw(request), file.path(server$folder, "request.json"))
  server$process$write_input("\n")
  answer <- await_answer(server)
  if (is.null(answer)) fail("Python ended before it answered.", last_words(server), kind = "run")
  answer
}

ask <- function(action, ...) {
  request <- to_json(list(action = action, directory = getwd(), arguments = list(...)))
  answer <- exchange(request)
  for (text in answer$warnings) warn(text)
  if (!is.null(answer$error)) fail(answer$error, kind = answer$kind)
  answer$value
}
