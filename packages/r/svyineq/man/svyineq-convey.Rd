\name{svyineq-convey}
\alias{svyineq-convey}
\title{A Guide for Users of convey}
\description{
Keep your design objects. Where \pkg{convey} has a function for each measure, \code{\link{svyineq}} takes a spec, and
any number of them in one call: \code{svygini(~income, design)} becomes \code{svyineq(~income, design, "gini")}.
}
\section{Measures}{
\tabular{ll}{
  \strong{convey} \tab \strong{Spec} \cr
  \code{svygini()} \tab \code{gini} \cr
  \code{svyiqalpha(alpha = 0.9)} \tab \code{quantile(p=0.9)} \cr
  \code{svylorenz(quantiles = 0.4)} \tab \code{lorenz(p=0.4)} \cr
  \code{svyqsr()} \tab \code{qsr} \cr
  \code{svygei(epsilon = 2)} \tab \code{entropy(alpha=2)} \cr
  \code{svyatk(epsilon = 2)} \tab \code{atkinson(epsilon=2)} \cr
  \code{svyzenga()}, \code{svyjdiv()} \tab \code{zenga}, \code{j_divergence} \cr
  \code{svyarpt()}, \code{svyarpr()} \tab \code{poverty_line}, \code{poverty_rate} \cr
  \code{svypoormed()}, \code{svyrmpg()} \tab \code{poor_median}, \code{median_poverty_gap} \cr
  \code{svyfgt(g = 1, type_thresh = "relq")} \tab \code{fgt(alpha=1)} \cr
  \code{svywatts(abs_thresh = 9000)} \tab \code{watts(of=value, line=9000)}
}
}
\section{Habits}{
\tabular{ll}{
  \strong{convey} \tab \strong{svyineq} \cr
  \code{convey_prep(design)} \tab Not needed, and respected \cr
  \code{subset(design, age >= 65)} after it \tab \code{domain = ~age >= 65} \cr
  \code{svyby(~income, ~region, design, ...)} \tab \code{by = ~region} \cr
  \code{na.rm = TRUE} \tab Always, with a count \cr
  \code{linearized = TRUE} \tab \code{influence(result)} \cr
  \code{deff = TRUE} \tab \code{as.data.frame(result)$deff}
}
}
\section{Why figures may differ}{
The Gini uses mid-ranks, so it does not depend on the scale of the weights. The Lorenz curve and the quintile share
ratio split a row that lies on a boundary. The poor are strictly under the line. Standard errors that need a density
choose its bandwidth from the effective sample size. Intervals use the design's degrees of freedom, and may be
asymmetric. Where zeros or negative incomes leave a measure undefined, the result is \code{NA} with a remedy.
}
\examples{
households <- read.csv(system.file("extdata", "survey.csv", package = "svyineq"))
design <- survey::svydesign(~psu, strata = ~stratum, weights = ~weight,
                            data = households, nest = TRUE)
laeken <- c("poverty_line", "poverty_rate", "median_poverty_gap", "qsr", "gini")
svyineq(~income, design, laeken, by = ~sex)
}
