\name{fission_rule}
\alias{fission_rule}
\alias{fission_rules}
\alias{fission_law}
\alias{fission_information}
\title{Splitting Rules and Their Laws}
\description{A rule cuts an observation into pieces, whose laws and shares of the information are known.}
\usage{
fission_rules()
fission_rule(name, ...)
fission_law(rule, piece, theta, given = NULL, row = 1)
fission_information(rule, theta, row = 1)
}
\arguments{
\item{name}{One of \code{fission_rules()$rule}.}
\item{...}{The parameters that \code{fission_rules} lists for it, such as \code{fraction}.}
\item{rule}{From \code{fission_rule}.}
\item{piece}{1 for the selection piece; 2 for the inference piece, or the second fold; and so on.}
\item{theta}{The unknown parameter.}
\item{given}{The observation's selection piece, if the pieces are dependent.}
\item{row}{Picks the values of parameters that have one for each row.}
}
\details{The categorical rule numbers its categories from 0.}
\value{
A law has \code{name}, \code{mean}, \code{variance}, \code{covariance}, and the functions
\code{log_density} and \code{cdf}. The information has \code{share}, the inverse of the data's Fisher
information times the selection piece's, and \code{fraction}, its average eigenvalue.
}
\examples{
fission_rules()$rule
rule <- fission_rule("bernoulli", prob = 0.2)
fission_law(rule, 2, theta = 0.5, given = 1)
fission_information(rule, theta = 0.5)$fraction
}
