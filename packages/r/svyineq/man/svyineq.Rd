\name{svyineq}
\alias{svyineq}
\alias{svyineq-package}
\title{Inequality and Poverty Statistics with Design-Based Standard Errors}
\description{
Estimates any number of measures, for a population and its domains, in one call.
}
\usage{
svyineq(formula, design, measures = NULL, by = NULL, ...,
        data = NULL, design_keys = NULL, plugins = NULL)
}
\arguments{
  \item{formula}{The variable, as in \code{~income} or \code{~I(income / sqrt(size))}, or several: \code{~net + gross}.}
  \item{design}{A design object of \pkg{survey}, or a list with one for each implicate. With \code{data}: the path of a
    design file, a list of its keys, the name of a ready-made design, or \code{"srs"}. See \link{svyineq-designs}.}
  \item{measures}{Specs, such as \code{"gini"}, \code{"lorenz(p=[0.2, 0.4])"} or
    \code{"quantile(p=0.9) / quantile(p=0.1)"}. \code{\link{svyineq_measures}} lists them. The default is a summary.}
  \item{by}{Variables whose values make domains, as in \code{~region + sex}. The whole population comes first.}
  \item{\dots}{Options of the library, by name. See \sQuote{Options}.}
  \item{data}{A data frame, or a list with one for each implicate, that \code{design} describes.}
  \item{design_keys}{A list of keys of a design file, to add to the design or replace its own.}
  \item{plugins}{Paths of JavaScript or TypeScript files that define measures, designs or methods. Each may import only
    \code{"svyineq"}. A plugin is code, and can do whatever R can.}
}
\section{Options}{
Every option of the library is taken, in \code{snake_case} or \code{camelCase}. The usual ones:
\describe{
  \item{\code{domain}}{A subgroup, as in \code{~age >= 65}. Poverty lines still come from everyone.}
  \item{\code{where}}{The population, which also sets the lines. The design stays whole.}
  \item{\code{size}}{A variable that multiplies every weight, to count households as persons.}
  \item{\code{margins}}{\code{TRUE} adds the domains of each variable of \code{by}.}
  \item{\code{frequency}}{With \code{data}: the number of sampled rows that each row stands for.}
  \item{\code{presets}}{Named sets of measures.}
  \item{\code{level}, \code{ci}}{The confidence level and the kind of interval. The default, \code{"auto"}, is Student's
    t unless the sample shows that it would miss; \code{"t"} is always Student's.}
  \item{\code{variance}, \code{replicates}, \code{seed}}{\code{"linearized"}, \code{"jackknife"} or \code{"bootstrap"},
    and the bootstrap's size and seed. \code{set.seed} has no effect on it.}
  \item{\code{trim_below}, \code{trim_above}, \code{bottom_code}, \code{top_code}}{An amount, or a percentile such as
    \code{"p99"}.}
  \item{\code{quantile_rule}, \code{density}}{How quantiles and densities are estimated.}
  \item{\code{bands}}{\code{TRUE} adds bands that hold for all of a domain's results at once.}
  \item{\code{covariance}}{\code{TRUE} computes the covariances now, not when \code{vcov} is first called.}
  \item{\code{prepare}}{Joins, missing codes and derived columns, as a list with data frames in the places of files.
    Not for a subset of a design.}
}
R evaluates a formula, in which \code{+} separates variables. Text is an expression of the library's own, as in
\code{where = "age >= 65 and sex == 'F'"}.
}
\section{Missing values}{
A row whose variable is \code{NA} leaves the estimate and stays in the design, and a warning counts such rows. An empty
string is missing too. A factor or text is never taken for a number. Value labels from \pkg{haven} name the domains.
}
\section{Conditions}{
Errors have the class \code{svyineq_error}, with \code{svyineq_input_error} for bad data or options, and
\code{svyineq_design_error} for a design that cannot be carried over. Warnings have the class \code{svyineq_warning}.
What cannot be computed is \code{NA}, with a warning and a \code{reason}.
}
\note{A run cannot be interrupted, nor made in a process forked after the first call, as by \code{mclapply}.}
\value{An object of class \code{svyineq}: see \link{svyineq-methods}.}
\seealso{\code{\link{svyineq_compare}}; \link{svyineq-convey} for users of \pkg{convey}.}
\examples{
households <- read.csv(system.file("extdata", "survey.csv", package = "svyineq"))
design <- survey::svydesign(~psu, strata = ~stratum, weights = ~weight,
                            data = households, nest = TRUE)
svyineq(~income, design, c("gini", "poverty_rate"), by = ~region)

# The old, against everyone's poverty line
svyineq(~I(income / sqrt(size)), design, "poverty_rate", size = ~size, domain = ~age >= 65)

# A data frame with a design file, and a measure from a plugin
svyineq(~income, system.file("extdata", "design.yaml", package = "svyineq"), "hoover",
        data = households,
        plugins = system.file("extdata", "plugins", "hoover.ts", package = "svyineq"))
}
