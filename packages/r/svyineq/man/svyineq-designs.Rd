\name{svyineq-designs}
\alias{svyineq-designs}
\title{The Designs that svyineq Takes}
\description{
A design object is carried over so that a mean has the standard error that \code{\link[survey]{svymean}} gives it.
One that cannot be is refused by name, with an error of class \code{svyineq_design_error}.
}
\section{Design objects}{
\describe{
  \item{\code{svydesign}}{Any number of stages, with strata and \code{fpc} at each. The options
    \code{survey.lonely.psu} and \code{survey.ultimate.cluster} are followed. Refused:
    \code{survey.adjust.domain.lonely} with \code{"adjust"} or \code{"average"}, and data in a database.}
  \item{\code{svrepdesign}, \code{as.svrepdesign}}{Every type, with \code{scale}, \code{rscales}, \code{mse},
    \code{combined.weights} and \code{degf}, calibrated or not. A replicate that gives no estimate leaves no standard
    error, unless \code{design_keys = list(replicates = list(undefined = "skip"))}.}
  \item{\code{postStratify}, \code{rake}, \code{calibrate}}{One calibration, with or without \code{trimWeights}.
    Refused: several in turn, \code{stage > 0} and \code{sparse = TRUE}. Negative weights are an error.}
  \item{\code{pps}}{One stage with \code{"brewer"}, \code{"overton"} or \code{HR()}, or joint probabilities with
    \code{variance = "YG"}.}
  \item{\code{twophase}}{\code{method = "full"}, where the second phase is a stratified sample of rows, uncalibrated.}
  \item{Implicates}{An \code{svyimputationList}, or a list of designs, pooled by Rubin's rules.
    \code{design_keys = list(implicates = list(sampling_variance = "first"))} gives the rule of the US Survey of
    Consumer Finances.}
}
}
\section{Subsets}{
\code{subset(design, ...)} keeps the variance of the whole design. It drops the other rows' incomes, though, so a
relative poverty line is then the subset's own. For everyone's line, give the whole design and \code{domain}. A subset
of a design from \code{convey_prep} carries the whole, and uses everyone's line.

A warning says when a subset moves a line. It needs a trace of the subset: lost units, or \code{subset} as the design's
last call. \code{design[rows, ]} on replicate weights leaves none.
}
\section{Data frames}{
With \code{data}, \code{design} is a design file in YAML or JSON, a list of the same keys, a ready-made design such as
\code{"acs-person"} or \code{"eu-silc"}, or \code{"srs"}. R reads the data, so a second file that the design names is
given as a data frame: \code{design_keys = list(replicates = list(file = frame))}.
}
\examples{
households <- read.csv(system.file("extdata", "survey.csv", package = "svyineq"))
keys <- list(type = "multistage", weight = "weight", strata = "stratum", clusters = "psu",
             calibration = list(categorical = c("region", "sex")))
svyineq(~income, keys, "gini", data = households)
}
