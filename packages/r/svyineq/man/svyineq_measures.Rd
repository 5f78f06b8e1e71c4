\name{svyineq_measures}
\alias{svyineq_measures}
\title{List the Measures}
\description{
The measures that a spec can name. A spec gives parameters by name, as in \code{"atkinson(epsilon=2)"}. Every measure
also takes \code{y} and \code{where}, and specs combine by arithmetic: \code{"gini(y=net) - gini(y=gross)"}.
}
\usage{
svyineq_measures(plugins = NULL)
}
\arguments{
  \item{plugins}{As for \code{\link{svyineq}}.}
}
\value{A data frame with each measure's \code{name}, \code{summary} and \code{parameters}.}
\examples{
svyineq_measures()[c("name", "summary")]
}
