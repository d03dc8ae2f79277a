\name{review}
\alias{review}
\alias{exact_meta}
\title{Exact random-effects meta-analysis of rare events}
\description{
\code{review} analyses every outcome in its data, with the defaults for a systematic review.
\code{exact_meta} analyses four vectors, with the defaults of the published method.
}
\usage{
review(data, ...)

exact_meta(events_treated, n_treated, events_control, n_control, ...,
           labels = NULL)
}
\arguments{
\item{data}{Paths of files or folders; a data frame; the result of \code{metafor::escalc}, called
  with \code{data}; or the result of \code{meta::metabin} or \code{meta::metainc}.}
\item{events_treated, events_control}{The events in each arm, one number a study.}
\item{n_treated, n_control}{The patients in each arm, or with \code{person_time = TRUE} their
  follow-up time.}
\item{labels}{The studies' names.}
\item{...}{Settings, by their Python names, such as \code{confidence_level = 0.9}. A mapping is a
  named vector or list. \code{xrrmeta analyze --help}, in a terminal, lists them.}
}
\details{
The Python package of the same name and version does the work, in a process that ends with R. Its
command is the one that \code{options(xrrmeta.command)} or the environment variable
\env{XRRMETA_COMMAND} names, or else \code{xrrmeta} on the \env{PATH} or in \file{~/.local/bin}.

Errors have the class \code{xrrmeta_error}, and warnings about the data have the class
\code{xrrmeta_input_warning}.
}
\value{
A list of class \code{xrrmeta}, with \link[=save_report]{methods to show and save it}.
\item{summary}{A data frame with one row a result, on the ratio's scale.}
\item{results}{The same rows, with every field of Python's \code{Result}.}
\item{comparators}{The classical methods.}
\item{sensitivity}{The sensitivity analyses that were asked for.}
\item{text}{What is printed for each result, with its warnings.}
}
\references{
Gronsbell, McCaw, Regis and Tian (2023). Exact Inference for Random Effects Meta-Analyses with
Small, Sparse Data. arXiv:2306.11907.
}
\examples{
trials <- data.frame(
  study = c("A", "B", "C"),
  events_treated = c(2, 1, 5), n_treated = c(357, 774, 110),
  events_control = c(0, 1, 2), n_control = c(176, 185, 114)
)
review(trials)

with(trials, exact_meta(events_treated, n_treated, events_control, n_control))
}
