#include "fission/conjugate.hpp"

#include "bindings/calls.hpp"

namespace fission::bindings {
namespace {

using Numbers = std::vector<double>;

/// The host's function of vectors, with its result checked.
template <class Result>
auto adapted(const Arguments& family, const char* name) {
  return [function = family.get<Function>(name), name](auto... vectors) {
    Result result{};
    Arguments::convert(std::string("the result of ") + name,
                       function({Numbers(vectors.begin(), vectors.end())...}), result);
    return result;
  };
}

/// draw(name, parameters...) from the stream. It works only until `sample` returns.
Function stream_function(const std::weak_ptr<RandomStream*>& live) {
  return [live](const List& call) -> Value {
    const auto held = live.lock();
    if (!held) throw InvalidArgument("stream", "may be used only within sample");
    RandomStream& stream = **held;
    std::string name;
    Arguments::convert("name", call.at(0), name);
    const auto number = [&](std::size_t k) {
      double value = 0;
      Arguments::convert("a parameter of " + name, call.at(k), value);
      return value;
    };
    if (name == "normal") return sample_normal(stream);
    if (name == "exponential") return sample_exponential(stream);
    if (name == "gamma") return sample_gamma(stream, number(1));
    if (name == "beta") return sample_beta(stream, number(1), number(2));
    if (name == "poisson") return sample_poisson(stream, number(1));
    if (name == "binomial") return sample_binomial(stream, number(1), number(2));
    return stream.uniform();
  };
}

}  // namespace

Rule read_conjugate(const Arguments& family, std::size_t draws) {
  ConjugateFamily parts;
  family.read("name", parts.name);
  family.read("dimension", parts.dimension);
  family.read("draw_dimension", parts.draw_dimension);
  family.read("natural_size", parts.natural_size);
  family.read("discrete", parts.discrete);
  family.read("discrete_draws", parts.discrete_draws);
  family.read("t3", parts.t3);
  parts.log_normaliser = adapted<double>(family, "log_normaliser");
  if (family.has("transform")) parts.transform = adapted<Numbers>(family, "transform");
  parts.cumulant = adapted<Numbers>(family, "cumulant");
  parts.log_base = adapted<double>(family, "log_base");
  parts.statistic = adapted<Numbers>(family, "statistic");
  parts.sample = [sample = family.get<Function>("sample")](std::span<const double> x,
                                                           RandomStream& stream) {
    const auto live = std::make_shared<RandomStream*>(&stream);
    Numbers draw;
    Arguments::convert("the result of sample",
                       sample({Numbers(x.begin(), x.end()), stream_function(live)}), draw);
    return draw;
  };
  return conjugate_reversal(parts, draws);
}

}  // namespace fission::bindings
