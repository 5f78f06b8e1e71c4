# Results that differ only in p, such as the ordinates of a Lorenz curve, share a panel if there are enough for a curve.
panels_of <- function(measures) {
  pattern <- "^(\\w+\\((?:[^()]*, *)?)p *= *([0-9.eE-]+)([^()]*\\))$"
  on_curve <- grepl(pattern, measures, perl = TRUE)
  curves <- sub(pattern, "\\1p\\3", measures, perl = TRUE)
  points <- tapply(measures, curves, function(own) length(unique(own)))
  on_curve <- on_curve & points[curves] >= 4
  p <- as.double(ifelse(on_curve, sub(pattern, "\\2", measures, perl = TRUE), NA))
  data.frame(panel = ifelse(on_curve, curves, measures), p = p)
}

finite_range <- function(...) if (any(is.finite(c(...)))) range(..., finite = TRUE) else 0:1

figure_axis <- function(side) {
  at <- graphics::axTicks(side)
  graphics::axis(side, at, format(at, big.mark = ",", scientific = FALSE, trim = TRUE), las = 1)
}

plot_intervals <- function(rows, reference, col, ...) {
  heights <- rev(seq_len(nrow(rows)))
  label_lines <- max(graphics::strwidth(rows$domain, "inches")) / graphics::par("csi")
  graphics::par(mar = c(2.5, min(label_lines, 0.4 * graphics::par("fin")[1] / graphics::par("csi")) + 1.5, 2.5, 1.5))
  graphics::plot.new()
  ticks <- pretty(finite_range(rows$estimate, rows$lower, rows$upper, reference))
  graphics::plot.window(range(ticks), c(0.5, nrow(rows) + 0.5))
  graphics::abline(h = heights, col = "grey92")
  graphics::abline(
    v = if (is.null(reference) && nrow(rows) > 1) rows$estimate[rows$is_whole] else reference,
    lty = 2,
    col = "grey50"
  )
  graphics::segments(rows$lower, heights, rows$upper, heights, col = col[1], lwd = 2)
  graphics::points(rows$estimate, heights, pch = 21, col = col[1], bg = ifelse(rows$flags == "", col[1], "white"), ...)
  graphics::mtext(rows$domain, 2, 0.5, at = heights, las = 1, cex = graphics::par("cex"))
  figure_axis(1)
}

plot_curves <- function(rows, reference, col, ...) {
  is_lorenz <- is.null(reference) && startsWith(rows$panel[1], "lorenz(")
  domains <- unique(rows$domain)
  col <- rep_len(
    if (length(col) > 1) col else c(col, grDevices::hcl.colors(length(domains), "Dark 3")),
    length(domains)
  )
  graphics::par(mar = c(3.5, 4.5, 2.5, 1.5))
  graphics::plot.new()
  graphics::plot.window(
    0:1,
    if (is_lorenz) finite_range(rows$lower, 0:1) else finite_range(rows$estimate, rows$lower, rows$upper, reference)
  )
  if (is_lorenz) {
    graphics::abline(0, 1, lty = 2, col = "grey50")
  } else {
    graphics::abline(h = reference, lty = 2, col = "grey50")
  }
  for (k in seq_along(domains)) {
    own <- rows[rows$domain == domains[k], ]
    own <- own[order(own$p), ]
    graphics::segments(own$p, own$lower, own$p, own$upper, col = col[k], lwd = 2)
    graphics::lines(own$p, own$estimate, col = col[k])
    graphics::points(own$p, own$estimate, pch = 21, col = col[k], bg = ifelse(own$flags == "", col[k], "white"), ...)
  }
  if (length(domains) > 1) {
    graphics::legend("topleft", domains, col = col, lwd = 2, bty = "n")
  }
  figure_axis(1)
  figure_axis(2)
  graphics::title(xlab = "p", line = 2.2)
}

# The rows and columns of a page. Panels of few lines are low, so more of them fit.
page_grid <- function(panels, domains, has_curves) {
  c(
    min(
      ceiling(panels / 2),
      if (domains > 15) {
        1
      } else if (domains > 6 || has_curves) {
        2
      } else {
        4
      }
    ),
    2
  )
}

plot.svyineq <- function(x, measures = NULL, main = NULL, col = "#1f5f8b", ...) {
  rows <- cbind(x$results[c("measure", "estimate", "lower", "upper", "flags")], panels_of(x$results$measure))
  rows$is_whole <- x$domains == ""
  rows$domain <- ifelse(rows$is_whole, "All", x$domains)
  unknown <- setdiff(measures, c(rows$measure, rows$panel))
  if (length(unknown) > 0) {
    fail("There is no measure ", unknown[1], ". Choose from ", toString(unique(rows$panel)), ".")
  }
  if (!is.null(measures)) {
    rows <- rows[rows$measure %in% measures | rows$panel %in% measures, ]
  }
  kind <- if (!is.null(x$settings$comparison)) x$results[["comparison"]]
  reference <- if (!is.null(kind)) as.double(kind[1] == "ratio")
  panels <- unique(rows$panel)
  contrast <- if (!is.null(kind)) paste0(" (", sub(";.*", "", x$settings$comparison), ")")
  titles <- rep_len(if (is.null(main)) paste0(panels, contrast) else main, length(panels))
  # One panel keeps the user's layout.
  settings <- graphics::par(no.readonly = TRUE)[c(if (length(panels) > 1) c("mfrow", "cex"), "mar", "ask")]
  on.exit(graphics::par(settings))
  if (length(panels) > 1) {
    graphics::par(mfrow = page_grid(length(panels), length(unique(rows$domain)), any(!is.na(rows$p))))
  }
  if (length(panels) > prod(graphics::par("mfrow")) && grDevices::dev.interactive()) {
    graphics::par(ask = TRUE)
  }
  for (k in seq_along(panels)) {
    own <- rows[rows$panel == panels[k], ]
    (if (is.na(own$p[1])) plot_intervals else plot_curves)(own, reference, col, ...)
    fits <- 0.95 * graphics::par("pin")[1] / graphics::strwidth(titles[k], "inches", font = 2)
    graphics::title(titles[k], cex.main = min(1.1, fits))
  }
  invisible(x)
}
