#' Honest Confidence Intervals After the Data Have Chosen the Model
#'
#' @description Ordinary intervals are too confident when the same data chose the model. Data
#'   fission adds randomness to split every observation into two pieces. The **selection piece** is
#'   yours to explore in any way. The **inference piece** is kept back, and gives intervals that
#'   allow for your choice.
#'
#' [fission_regress()], [fission_trend()] and [fission_discover()] do the whole job.
#' [fission_split()] leaves the exploring to you, and [fission_thin()] makes folds of a count
#' matrix.
#'
#' @section Limits:
#' The split relies on the data's **law**: their distribution, such as Poisson, or Gaussian with the
#' standard deviation sigma. The law must be right. With a sigma that is too low, or counts that
#' vary more than the law allows (overdispersion), the pieces are dependent and the intervals too
#' short. For a regression whose law is in doubt, give `noise = "residual"`.
#'
#' Intervals cover a **projection**: the chosen model's best fit to the true mean.
#'
#' Results vary with the seed, and trying seeds until one pleases voids the guarantee.
#'
#' @section Seeds:
#' Without `seed`, one is drawn from R's generator, so [set.seed()] decides the result. A given seed
#' leaves R's generator alone, and gives the same result as the `fission` program.
#'
#' @section Conditions:
#' Errors have the class `fission_error`, and either `fission_argument_error` or
#' `fission_data_error`. The latter has a `row` and a `column` where they are known. Warnings have
#' the class `fission_warning`, and a stable `code`.
#'
#' An interrupt returns at once. Calls work inside [parallel::mclapply()]; give `threads = 1` there.
#'
#' @references Leiner, Duan, Wasserman and Ramdas, <https://arxiv.org/abs/2112.11079>.
#' @examples
#' set.seed(1)
#' fission_regress(Fertility ~ ., data = swiss, carve = TRUE)
#' @name datafission-package
#' @aliases datafission
#' @docType package
#' @useDynLib datafission, .registration = TRUE, .fixes = "C_"
#' @importFrom stats coef confint fitted formula model.frame nobs predict residuals update vcov
NULL
