fail <- function(..., class = "svyineq_input_error") {
  stop(errorCondition(paste0(...), class = c(class, "svyineq_error")))
}

# For a design of survey's whose variance the library would not reproduce.
refuse <- function(what, remedy) {
  fail("svyineq cannot carry over ", what, ". ", remedy, class = "svyineq_design_error")
}

warn <- function(message) warning(warningCondition(message, class = "svyineq_warning"))

DESCRIBE_IT <- "Give the data frame as `data`, and describe the design with a design file or a list of its keys."

# The library's messages name the flags of the command line. These become the arguments of the same meaning.
in_r_terms <- function(text, job) {
  for (name in job$conditions) {
    text <- gsub(condition_on(name), name, text, fixed = TRUE)
  }
  text <- gsub(paste0("--where \"", SUBSET, "\""), "subset()", text, fixed = TRUE)
  if (job$from_survey) {
    text <- gsub("--lonely( \\(design key \"lonely\"\\))?", "options(survey.lonely.psu)", text)
  }
  options <- option_names()
  flags <- c(tolower(gsub("([A-Z])", "-\\1", options)), "plugin")
  for (flag in flags) {
    argument <- if (flag == "plugin") "plugins" else chartr("-", "_", flag)
    text <- gsub(paste0("(?<![\\w-])--", flag, "(?![\\w-])"), paste0("`", argument, "`"), text, perl = TRUE)
  }
  text
}
