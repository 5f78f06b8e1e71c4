\name{svyineq-methods}
\alias{svyineq-methods}
\alias{print.svyineq}
\alias{format.svyineq}
\alias{coef.svyineq}
\alias{SE.svyineq}
\alias{vcov.svyineq}
\alias{confint.svyineq}
\alias{as.data.frame.svyineq}
\alias{plot.svyineq}
\alias{influence.svyineq}
\alias{svycontrast.svyineq}
\alias{SE}
\alias{svycontrast}
\title{Work with Results}
\description{
Methods for the results of \code{\link{svyineq}} and \code{\link{svyineq_compare}}. An estimate is named by its spec,
after its domain if it has one: \code{"gini"}, \code{"Coast:gini"}. \code{SE} and \code{svycontrast} are the generics of
\pkg{survey}.
}
\usage{
\method{print}{svyineq}(x, ...)
\method{format}{svyineq}(x, as = c("table", "markdown", "tex", "csv", "json"), wide = FALSE, ...)
\method{coef}{svyineq}(object, ...)
\method{SE}{svyineq}(object, ...)
\method{vcov}{svyineq}(object, ...)
\method{confint}{svyineq}(object, parm, level = object$settings$level, ...)
\method{as.data.frame}{svyineq}(x, row.names = NULL, optional = FALSE, ...)
\method{plot}{svyineq}(x, measures = NULL, main = NULL, col = "#1f5f8b", ...)
\method{influence}{svyineq}(model, ...)
\method{svycontrast}{svyineq}(stat, contrasts, add = FALSE, ...)
}
\arguments{
  \item{x, object, model, stat}{A result.}
  \item{as}{The format of the lines of text.}
  \item{wide}{\code{TRUE} for domains by measures.}
  \item{parm}{The names or numbers of some estimates.}
  \item{level}{The confidence level.}
  \item{row.names, optional}{As for \code{\link{as.data.frame}}.}
  \item{measures}{The specs to plot. Default: all.}
  \item{main, col}{The panels' titles, and the colour, or one for each curve.}
  \item{contrasts, add}{As for \code{\link[survey]{svycontrast}}.}
  \item{\dots}{\code{print} passes these to \code{format}, and \code{plot} to \code{\link{points}}.}
}
\details{
\code{confint} gives the library's limits, which need not be symmetric. A contrast has only its standard error: for the
library's interval, write the arithmetic in a spec, or use \code{\link{svyineq_compare}}.

\code{vcov}, \code{influence}, and \code{confint} at another level repeat the estimation. For that, \strong{a result
holds its microdata}, and saving it saves them. To pass on estimates alone, save \code{as.data.frame(x)}.

\code{plot} draws a panel for each measure, with each domain's interval; a dashed line marks the whole population, or no
change. Four or more values of \code{p}, as of \code{lorenz}, make a curve. A flagged estimate has an open point.
}
\value{
\code{as.data.frame} gives a row for each estimate: a column for each variable of \code{by} (\code{NA} for all its
values), then \code{measure}, \code{estimate}, \code{se}, \code{lower}, \code{upper}, \code{cv}, \code{deff},
\code{df}, \code{n}, the kind of \code{interval}, the \code{flags} that say why it may be wrong, the \code{notes} on what
it has allowed for, the \code{reason} for an \code{NA}, and what else the measure reports, such as \code{details.line}.

\code{influence} gives a matrix of the linearized variables u*, a column for each estimate, so that its error is about
the weighted total of its column. The rows are those of the data: one implicate after another, and after
\code{convey_prep} those of the whole design.

A result also has \code{warnings}, and the \code{settings} and \code{design} that were used.
}
\examples{
households <- read.csv(system.file("extdata", "survey.csv", package = "svyineq"))
design <- survey::svydesign(~psu, strata = ~stratum, weights = ~weight,
                            data = households, nest = TRUE)
result <- svyineq(~income, design, c("gini", "median"), by = ~region)
confint(result, level = 0.9)
svycontrast(result, c("Metro:gini" = 1, "Plains:gini" = -1))
svycontrast(result, quote(`Metro:median` / median))
print(result, wide = TRUE)
plot(result)
}
