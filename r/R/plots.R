# In the colours of the program's reports.
colours <- list(
  data = "#6b7280", estimate = "#005a8f", inner = "#56b4e9", outer = "#bfe1f6", chosen = "#d55e00"
)

# An empty frame around the values. The user's arguments replace the defaults.
open_plot <- function(x, y, defaults, ...) {
  span <- function(values) if (any(is.finite(values))) range(values, finite = TRUE) else c(0, 1)
  given <- list(...)
  # Long tick labels would run into the axis's title, unless they lie along the axis.
  level <- max(nchar(format(pretty(span(y))))) <= 4
  defaults <- c(defaults, list(type = "n", las = if (level) 1 else 0, bty = "l"))
  do.call(plot, c(list(span(x), span(y)), given, defaults[setdiff(names(defaults), names(given))]))
}

estimate_label <- function(level) {
  if (is.null(level)) return("fit to the selection piece")
  sprintf("estimate and %g%% interval", 100 * level)
}

forest <- function(rows, level, reference, ...) {
  places <- rev(seq_len(nrow(rows)))
  width <- min(max(graphics::strwidth(rows$term, "inches")) + 0.4, graphics::par("fin")[1] / 2)
  before <- graphics::par(mai = replace(graphics::par("mai"), 2, width))
  on.exit(graphics::par(before))
  open_plot(
    c(reference, rows$estimate, rows$conf_low, rows$conf_high), c(0.5, nrow(rows) + 0.5),
    list(xlab = estimate_label(level), ylab = "", yaxt = "n"), ...
  )
  graphics::axis(2, places, rows$term, las = 1)
  graphics::abline(v = reference, col = colours$data, lty = 2)
  graphics::segments(rows$conf_low, places, rows$conf_high, col = colours$inner, lwd = 4)
  graphics::points(rows$estimate, places, pch = 19, col = colours$estimate)
}

#' @rdname fission_result
#' @export
plot.fission_regression <- function(x, ...) {
  forest(if (nrow(x$rows) > 1) x$rows[-1, ] else x$rows, x$level, 0, ...)
  invisible(x)
}

#' @rdname fission_result
#' @export
plot.fission_estimate <- function(x, ...) {
  forest(x$rows, x$level, NULL, ...)
  invisible(x)
}

# SDSS gives the log of the wavelength in angstroms, which nobody reads.
by_wavelength <- function(fit) {
  fit$rows$x <- 10^fit$rows$x
  fit$changes$x <- fit$knots <- 10^fit$knots
  slopes <- startsWith(names(fit$rows), "slope")
  fit$rows[slopes] <- fit$rows[slopes] / (log(10) * fit$rows$x)
  fit$x_name <- "wavelength (\u00c5)"
  fit
}

plot_slopes <- function(fit, ...) {
  if (fit$preview) refuse("a preview has no slopes or steps. Leave out preview")
  counts <- family_trait(fit$family, "link") == "log"
  steps <- fit$order == 0
  rows <- if (steps) fit$changes else fit$rows[order(fit$rows$x), ]
  parts <- if (steps) c("estimate", "conf_low", "conf_high") else grep("^slope", names(rows))
  values <- rows[parts]
  if (counts) values[] <- lapply(values, function(value) 100 * expm1(value))
  ylab <- if (steps) "step" else if (counts) "growth" else "slope"
  labels <- list(xlab = fit$x_name, ylab = paste0(ylab, if (counts) ", %"))
  open_plot(fit$rows$x, c(0, unlist(values)), labels, ...)
  graphics::segments(rows$x, values[[2]], rows$x, values[[3]], col = colours$inner, lwd = 3)
  graphics::abline(h = 0, col = colours$data, lty = 2)
  type <- if (steps) "p" else "l"
  graphics::lines(rows$x, values[[1]], type = type, col = colours$estimate, pch = 19, lwd = 2)
}

#' @rdname fission_trend
#' @export
plot.fission_trend <- function(x, ..., slopes = FALSE) {
  shown <- if (isTRUE(x$log_wavelength)) by_wavelength(x) else x
  if (slopes) plot_slopes(shown, ...) else plot_bands(shown, ...)
  invisible(x)
}

plot_bands <- function(x, ...) {
  x$y <- x$y / (x[["exposure"]] %||% 1)
  rows <- x$rows[order(x$rows$x), ]
  rate <- if (length(x[["exposure"]]) > 1) " per unit of exposure"
  labels <- list(xlab = x$x_name, ylab = paste0(x[["response"]] %||% "y", rate))
  if (isTRUE(x$log_floor > 0)) {
    labels$log <- "y"
    x$y <- pmax(x$y, x$log_floor)
    rows[-1] <- lapply(rows[-1], pmax, x$log_floor)
  }
  open_plot(rows$x, c(x$y, rows$band_low, rows$band_high), labels, ...)
  shade <- function(low, high, colour) {
    graphics::polygon(c(rows$x, rev(rows$x)), c(low, rev(high)), col = colour, border = NA)
  }
  shade(rows$band_low, rows$band_high, colours$outer)
  shade(rows$conf_low, rows$conf_high, colours$inner)
  mark <- if (nrow(rows) > 2000) "." else 20
  graphics::points(x$rows$x, x$y, pch = mark, col = colours$data, cex = 0.6)
  fit <- if (x$preview) rows$selection_fit else rows$estimate
  graphics::lines(rows$x, fit, col = colours$estimate, lwd = 2)
  if (length(x$knots) > 0) graphics::rug(x$knots, col = colours$chosen, lwd = 2)
  if (!x$preview) {
    graphics::legend(
      "bottom", sprintf(c("pointwise %g%%", "uniform %g%%"), 100 * x$level),
      fill = c(colours$inner, colours$outer), border = NA, bty = "n", horiz = TRUE,
      inset = 1, xpd = TRUE
    )
  }
}

#' @rdname fission_result
#' @export
plot.fission_discoveries <- function(x, ...) {
  tested <- is.null(x$level)
  values <- if (tested) -log10(x$rows$p_value) else x$rows$estimate
  rows <- x$rows[order(values), ]
  ranks <- seq_len(nrow(rows))
  ylab <- if (tested) "-log10 p-value" else estimate_label(x$level)
  labels <- list(xlab = "discoveries, in order", ylab = ylab)
  open_plot(ranks, c(values, rows$conf_low, rows$conf_high), labels, ...)
  graphics::segments(ranks, rows$conf_low, ranks, rows$conf_high, col = colours$inner)
  graphics::points(ranks, values[order(values)], pch = 20, col = colours$estimate)
  graphics::abline(h = unlist(x$mean_effect), col = colours$chosen, lty = c(1, 2, 2))
  invisible(x)
}

#' @rdname fission_result
#' @export
plot.fission_simulation <- function(x, measure = NULL, study = NULL, ...) {
  studies <- vapply(x$layouts, function(layout) layout$name, "")
  study <- study %||% studies[1]
  if (!isTRUE(study %in% studies)) refuse("study must be one of ", toString(studies))
  block <- lapply(x$layouts[[match(study, studies)]]$blocks[[1]], unlist)
  rows <- x$rows[x$rows$study == study, ]
  measure <- measure %||% if (study == "plan") "sign_power" else rows$measure[1]
  if (!isTRUE(measure %in% rows$measure)) {
    refuse("measure must be one of ", toString(unique(rows$measure)))
  }
  rows <- rows[rows$measure == measure & Reduce(`&`, Map(`%in%`, rows[names(block)], block)), ]
  across <- names(which.max(lengths(block) * vapply(block, is.numeric, NA)))
  others <- setdiff(names(block)[lengths(block) > 1], across)
  curves <- split(rows, rows[c("arm", others)], drop = TRUE, sep = ", ")
  arms <- c(
    fission = colours$estimate, split = "#009e73", twice = colours$chosen, carved = "#1b1f24",
    "split-plugin" = "#56b4e9"
  )
  shade <- function(curve) c(arms, "#cc79a7")[match(curve$arm[1], names(arms), length(arms) + 1)]
  shades <- vapply(curves, shade, "")
  symbols <- (seq_along(curves) - 1) %/% length(unique(rows$arm)) %% 25 + 1
  reach <- 2 * rows$std_error
  labels <- list(xlab = across, ylab = gsub("_", " ", measure), main = study)
  open_plot(rows[[across]], c(0, rows$value, rows$value + reach), labels, ...)
  graphics::segments(
    rows[[across]], rows$value - reach, y1 = rows$value + reach, col = colours$outer
  )
  for (k in seq_along(curves)) {
    graphics::lines(curves[[k]][c(across, "value")], type = "o", col = shades[k], pch = symbols[k])
  }
  graphics::legend("bottomright", names(curves), col = shades, pch = symbols, bty = "n", cex = 0.8)
  invisible(x)
}
