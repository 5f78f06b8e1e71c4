# The library, running in V8.

engine <- new.env(parent = emptyenv())

context <- function() {
  if (is.null(engine$context)) {
    started <- V8::v8()
    started$source(system.file("svyineq.js", package = "svyineq", mustWork = TRUE))
    engine$context <- started
    engine$process <- Sys.getpid()
  }
  if (engine$process != Sys.getpid()) {
    fail("V8 does not survive a fork, as by mclapply(). Use parallel::makeCluster(), or `by` for domains.")
  }
  engine$context
}

# Options as JSON has them. A data frame stays in R, and its header goes in its place.
for_json <- function(value, name = "") {
  if (is.data.frame(value)) {
    value <- frame_table(value, paste0("the table in `", name, "`"))
  }
  if (inherits(value, "svyineq_table")) {
    engine$tables <- c(engine$tables, list(value))
    return(list(`$table` = length(engine$tables), name = value$name, rows = value$rows, columns = I(value$columns)))
  }
  if (is.null(value) || inherits(value, "AsIs")) {
    return(value)
  }
  if (is.factor(value)) {
    value <- as.character(value)
  }
  if (is.atomic(value) && (anyNA(value) || any(is.infinite(value)))) {
    fail("`", name, "` cannot be NA or infinite.")
  }
  if (is.atomic(value) && (is.null(names(value)) || !name %in% c("derive", "na"))) {
    return(as.vector(value))
  }
  if (!is.list(value) && !is.atomic(value)) {
    fail("`", name, "` must be text, numbers or a list, not a ", class(value)[1], ".")
  }
  value <- Filter(Negate(is.null), as.list(value))
  stats::setNames(
    Map(for_json, value, if (is.null(names(value))) rep(name, length(value)) else names(value)),
    names(value)
  )
}

# `reword` is applied to the message of an error.
ask <- function(kind, request = list(), reword = identity) {
  v8 <- context()
  on.exit(engine$tables <- NULL)
  json <- jsonlite::toJSON(for_json(request), auto_unbox = TRUE, digits = I(17), null = "null")
  call <- enc2utf8(paste0("svyineq.answer('", kind, "', ", json, ")"))
  # An interrupt must not unwind through V8's frames.
  answer <- jsonlite::parse_json(suspendInterrupts(v8$eval(call, await = TRUE)))
  if (!is.null(answer$fault)) {
    fail(reword(answer$fault), class = if (answer$input) "svyineq_input_error")
  }
  answer$value
}

# Called from V8 during a run. Its value goes back as JSON, and the column itself as bytes.
send_column <- function(table, column, as) {
  tryCatch(
    {
      table <- engine$tables[[table]]
      values <- table$read(table$columns[[column]], as)
      if (as == "numbers") {
        engine$context$assign("columnBytes", writeBin(as.double(values), raw()))
        list(sent = TRUE)
      } else {
        codes <- values$codes - 1L
        codes[is.na(codes)] <- -1L
        engine$context$assign("columnBytes", writeBin(codes, raw()))
        values[names(values) != "codes"]
      }
    },
    error = function(error) list(fault = conditionMessage(error))
  )
}

option_names <- function() {
  if (is.null(engine$options)) {
    engine$options <- unlist(ask("options"))
  }
  engine$options
}

# The u* of the last run's result `k`, or NULL if it has none.
take_influence <- function(k) {
  bytes <- context()$get(sprintf("svyineq.takeInfluence(%d)", k - 1L))
  if (length(bytes) > 0) readBin(bytes, "double", length(bytes) / 8)
}
