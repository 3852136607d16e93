\name{datafission-package}
\alias{datafission-package}
\alias{datafission}
\docType{package}
\title{Honest Confidence Intervals After the Data Have Chosen the Model}
\description{
Data fission adds randomness to split every observation into two pieces: one to explore in any way,
and one to infer from. \code{\link{fission_regress}}, \code{\link{fission_trend}} and
\code{\link{fission_discover}} do the whole job. \code{\link{fission_split}} leaves the exploring to
you, and \code{\link{fission_thin}} makes folds of a count matrix.
}
\section{Limits}{
The law must be right: with a sigma that is too low, or overdispersed counts, the pieces are dependent
and the intervals too short. Intervals cover a projection, the chosen model's best fit to the true
mean. Results vary with the seed, and trying seeds until one pleases voids the guarantee.
}
\section{Seeds}{
Without \code{seed}, one is drawn from R's generator, so \code{\link{set.seed}} decides the result.
A given seed leaves R's generator alone, and gives the same result as the \command{fission} program.
}
\section{Conditions}{
Errors have the class \code{fission_error}, and either \code{fission_argument_error} or
\code{fission_data_error}; the latter has a \code{row} and a \code{column} where they are known.
Warnings have the class \code{fission_warning}, and a stable \code{code}.

An interrupt returns at once. Calls work inside \code{\link[parallel]{mclapply}}; give
\code{threads = 1} there.
}
\references{Leiner, Duan, Wasserman and Ramdas, \url{https://arxiv.org/abs/2112.11079}.}
