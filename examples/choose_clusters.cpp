// Chooses the number of cell types by thinning: cluster one fold, and score the fit on the other.
// Scoring on the clustered fold itself would always prefer more clusters.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fission/fission.hpp>
#include <vector>

namespace {

constexpr std::size_t genes = 100;
constexpr std::size_t cells = 300;
constexpr std::size_t true_types = 4;

fission::Matrix simulate_counts() {
  fission::Matrix counts(genes, cells);
  fission::RandomStream stream(1, fission::Purpose::simulation);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    for (std::size_t gene = 0; gene < genes; ++gene)
      counts(gene, cell) = sample_poisson(stream, gene % 8 == cell % true_types ? 8 : 2);
  }
  return counts;
}

/// The Poisson version of k-means, from random labels. Returns each entry's fitted mean.
fission::Matrix cluster(const fission::Matrix& counts, std::size_t types, std::uint64_t start) {
  fission::RandomStream stream(start, fission::Purpose::folds);
  std::vector<std::size_t> labels(cells);
  for (std::size_t& label : labels) label = stream.below(types);
  fission::Matrix fitted(genes, cells);
  for (int round = 0; round < 10; ++round) {
    // One made-up count keeps every mean above zero.
    fission::Matrix means(genes, types);
    std::vector<double> members(types, 1);
    for (std::size_t cell = 0; cell < cells; ++cell) ++members[labels[cell]];
    for (std::size_t k = 0; k < types; ++k) std::ranges::fill(means.column(k), 1 / members[k]);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      for (std::size_t gene = 0; gene < genes; ++gene)
        means(gene, labels[cell]) += counts(gene, cell) / members[labels[cell]];
    }
    for (std::size_t cell = 0; cell < cells; ++cell) {
      std::vector<double> scores(types);
      for (std::size_t k = 0; k < types; ++k) {
        for (std::size_t gene = 0; gene < genes; ++gene)
          scores[k] += counts(gene, cell) * std::log(means(gene, k)) - means(gene, k);
      }
      labels[cell] = std::ranges::max_element(scores) - scores.begin();
      std::ranges::copy(means.column(labels[cell]), fitted.column(cell).begin());
    }
  }
  return fitted;
}

}  // namespace

int main() try {
  const auto folds = fission::Thinner(genes, cells, {.seed = 1}).thin(simulate_counts());
  std::vector<double> held_out;
  std::puts("clusters  loss on the clustered fold  held-out loss");
  for (std::size_t types = 1; types <= 8; ++types) {
    double training = INFINITY;
    held_out.push_back(0);
    for (std::uint64_t start = 0; start < 5; ++start) {
      const fission::Matrix fitted = cluster(folds[0], types, start);
      const double loss = held_out_loss(folds[0], fitted);
      if (loss < training) held_out.back() = held_out_loss(folds[1], fitted);
      training = std::min(training, loss);
    }
    std::printf("%8zu  %26.4f  %13.4f\n", types, training, held_out.back());
  }
  const std::size_t chosen = std::ranges::min_element(held_out) - held_out.begin() + 1;
  std::printf("The held-out loss chooses %zu clusters; there are %zu.\n", chosen, true_types);
  return chosen == true_types ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
