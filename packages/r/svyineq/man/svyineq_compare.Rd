\name{svyineq_compare}
\alias{svyineq_compare}
\title{Compare Domains or Samples}
\description{
The second of two estimates minus the first, with its standard error, interval and test.
}
\usage{
svyineq_compare(formula, design, new_design = NULL, measures = NULL, by = NULL,
                between = NULL, ..., data = NULL, new_data = NULL,
                design_keys = NULL, new_design_keys = design_keys, plugins = NULL)
}
\arguments{
  \item{formula, design, measures, by, data, design_keys, plugins}{As for \code{\link{svyineq}}.}
  \item{new_design, new_data, new_design_keys}{A second sample. With \code{new_data} alone, \code{design} describes both.}
  \item{between}{For one sample: \code{list(sex = c("F", "M"))} gives M minus F, and \code{~region} tests all the values
    of a variable for equality.}
  \item{\dots}{The options of \code{\link{svyineq}}, and these, each \code{TRUE} or \code{FALSE}:
    \describe{
      \item{\code{overlap}}{The samples share PSUs, which are matched by stratum and label. Without it they are taken to
        be independent.}
      \item{\code{ratio}}{The second over the first.}
      \item{\code{joint}}{Adds a Wald test of all the measures at once.}
      \item{\code{dominance}}{Adds a verdict on Lorenz dominance.}
    }}
}
\details{
With \code{overlap}, make both designs with the same call, and name the shared identifier in \code{ids}. A subset that
has lost whole PSUs is refused: give the whole designs and \code{where}.
}
\value{
An object of class \code{svyineq} (see \link{svyineq-methods}). Its rows also have \code{first}, \code{second},
\code{t} and \code{p}, and its \code{tests} are a data frame of the joint tests.
}
\examples{
households <- read.csv(system.file("extdata", "survey.csv", package = "svyineq"))
design <- survey::svydesign(~psu, strata = ~stratum, weights = ~weight,
                            data = households, nest = TRUE)
svyineq_compare(~income, design, measures = "gini", between = list(sex = c("F", "M")))
svyineq_compare(~income, design, update(design, income = gross_income), "gini", overlap = TRUE)
}
