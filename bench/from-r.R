# Times the R package on the job `table`, from a data frame in memory and from a design object.
# Usage: Rscript from-r.R FILE.csv, with the file that `npm run bench -- table` writes.
library(svyineq)
data <- read.csv(commandArgs(TRUE)[1])
measures <- c(
  "gini", "theil", "mld", "atkinson(epsilon=1)", "atkinson(epsilon=2)", "qsr", "median", "poverty_rate", "fgt(alpha=1)",
  "lorenz(p=0.4)"
)

report <- function(name, design, data = NULL) {
  force(design)
  run <- function() stopifnot(!anyNA(SE(svyineq(~income, design, measures, by = ~region, data = data))))
  times <- replicate(5, system.time(run())[c("elapsed", "user.self", "sys.self")])
  cpu <- colSums(times[-1, ])
  cat(sprintf(
    "%s: first %.2f s (CPU %.2f s), median %.2f s (CPU %.2f s)\n", name, times[1, 1], cpu[1], median(times[1, ]), median(cpu)
  ))
}

report("data frame", list(type = "multistage", weight = "weight", strata = "stratum", clusters = "psu"), data)
report("svydesign", survey::svydesign(~psu, strata = ~stratum, weights = ~weight, data = data, check.strata = FALSE))
