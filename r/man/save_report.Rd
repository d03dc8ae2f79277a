\name{save_report}
\alias{save_report}
\alias{save_figure}
\alias{print.xrrmeta}
\alias{summary.xrrmeta}
\alias{as.data.frame.xrrmeta}
\alias{confint.xrrmeta}
\alias{plot.xrrmeta}
\title{Show or save a result}
\description{
\code{save_report} writes the report, the Word document and the Excel workbook into a folder.
\code{save_figure} writes one figure, and \code{plot} draws it on R's device.
}
\usage{
save_report(x, folder)

save_figure(x, path, which = 1, kind = "forest", ...)

\method{plot}{xrrmeta}(x, which = 1, kind = "forest", ...)

\method{print}{xrrmeta}(x, n = 10, ...)

\method{summary}{xrrmeta}(object, ...)

\method{as.data.frame}{xrrmeta}(x, ...)

\method{confint}{xrrmeta}(object, parm, level, ...)
}
\arguments{
\item{x, object}{The result of \code{\link{review}} or \code{\link{exact_meta}}.}
\item{folder}{The folder to write in.}
\item{path}{A file name that ends in \file{.svg}, \file{.png} or \file{.pdf}.}
\item{which}{One row of the summary, by its number or its \code{id}.}
\item{kind}{The figure, such as \code{"forest"}, \code{"pvalue"} or \code{"funnel"}.}
\item{n}{The most results to print.}
\item{parm}{Rows of the summary, by number or \code{id}. The default is all.}
\item{level}{If given, it must be the \code{confidence_level} of the analysis.}
\item{...}{For a figure, the keys of the \code{forest} setting, such as \code{title}.}
}
\value{
\code{summary} gives \code{x$summary}, and \code{as.data.frame} gives \code{x$results}.
\code{confint} gives a matrix of the ratio's exact limits. The two functions that save give their
path, invisibly.
}
\examples{
result <- exact_meta(c(2, 1, 5), c(357, 774, 110), c(0, 1, 2), c(176, 185, 114))
confint(result)
plot(result)
}
