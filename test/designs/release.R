# The standard errors in release.test.ts, from R survey 4.1.1. Run it from test/, after a build.
suppressMessages(library(survey))
d <- read.csv("data/survey.csv")
show <- function(name, design) {
  se <- c(SE(svytotal(~income, design)), SE(svymean(~income, design)))
  cat(sprintf("%s: %s\n", name, paste(sprintf("%.15g", se), collapse = ", ")))
}
svyineq <- function(weight, calibration, ...) {
  files <- tempfile(fileext = c(".yaml", ".csv"))
  keys <- "{type: multistage, weight: %s, strata: stratum, clusters: psu, fpc: psu_count%s}"
  writeLines(sprintf(keys, weight, calibration), files[1])
  flags <- c("--design", files[1], "--id id --out", files[2], ...)
  stopifnot(system2("node", c("../packages/cli/bin/svyineq.js replicates data/survey.csv", flags), stdout = NULL) == 0)
  text <- paste(readLines(sub("csv$", "design.yaml", files[2])), collapse = "")
  numbers <- function(key) {
    found <- regmatches(text, regexec(sprintf(" %s:[[ ]*([0-9., ]+)", key), text))[[1]][2]
    if (is.na(found)) 1 else as.numeric(strsplit(found, ",")[[1]])
  }
  svrepdesign(
    data = merge(d[c("id", "income")], read.csv(files[2])), weights = ~full_weight, repweights = "^rep_[0-9]+$",
    type = "other", scale = numbers("scale"), rscales = numbers("rscales"), mse = TRUE
  )
}
greg <- ", calibration: {categorical: [region, sex], numeric: age, base_weight: weight}"
show("bootstrap", svyineq("weight", "", "--replicates 40 --seed 7"))
show("calibrated bootstrap", svyineq("calibrated", greg, "--replicates 40 --seed 7"))
show("jackknife", svyineq("weight", "", "--variance jackknife"))
show("calibrated jackknife", svyineq("calibrated", greg, "--variance jackknife"))

# The same two, with R making and calibrating the replicates.
own <- svydesign(~psu, strata = ~stratum, weights = ~weight, fpc = ~psu_count, nest = TRUE, data = d)
own <- as.svrepdesign(own, type = "JKn", mse = TRUE)
show("R's jackknife", own)
model <- ~ region + sex + age
show("R's calibrated jackknife", calibrate(own, model, colSums(model.matrix(model, d) * d$calibrated), compress = FALSE))
