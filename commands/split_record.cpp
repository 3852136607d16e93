#include "commands/split_record.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>

namespace fission::commands {
namespace {

/// Calls `use` on the field that holds the family's own parameter, if it has one.
template <class Parameters, class Use>
void with_family_parameter(Family family, Parameters& parameters, Use use) {
  visit_fields(parameters, [&]<class Field>([[maybe_unused]] std::string_view name, Field& field) {
    if constexpr (std::is_same_v<std::remove_const_t<Field>, PerRow>) {
      if (name == traits(family).parameter) use(field);
    }
  });
}

Law working_law(const ResidualRule& rule, const PerRow& offset) {
  StatedLaw stated{.family = rule.family, .offset = offset};
  with_family_parameter(rule.family, rule.parameters,
                        [&](const PerRow& known) { stated.parameter = known; });
  Law law = whole_law(stated);
  law.noise = Noise::residual;
  law.clusters = rule.clusters;
  law.weights = rule.weights;
  return law;
}

std::vector<double> values_of(const Matrix& piece) {
  return {piece.values().begin(), piece.values().end()};
}

}  // namespace

ResidualRule residual_rule(const SettledLaw& settled, double fraction) {
  const Law& law = settled.working;
  ResidualRule rule{law.family, {.fraction = fraction}, law.clusters, law.weights};
  const PerRow known = stated_law(settled.law).parameter;
  // One sigma or shape for all rows only scales the loss.
  const FamilyTraits& family = traits(law.family);
  if (family.counts() || family.has_trials() || !known.shared())
    with_family_parameter(law.family, rule.parameters, [&](PerRow& field) { field = known; });
  return rule;
}

std::variant<ResidualRule, Rule> stored_rule(const std::string& name,
                                             const RuleParameters& parameters) {
  if (name != to_string(Noise::residual)) return Rule(name, parameters);
  if (parameters.fraction) SplitOptions{.fraction = *parameters.fraction}.validate();
  return ResidualRule{.parameters = parameters};
}

std::string SplitRecord::rule_name() const {
  return by_law() ? by_law()->name() : std::string(to_string(Noise::residual));
}

const RuleParameters& SplitRecord::parameters() const {
  return by_law() ? by_law()->parameters() : by_residuals()->parameters;
}

std::optional<double> SplitRecord::fraction() const {
  return by_law() ? by_law()->nominal_fraction() : parameters().fraction.value_or(0.5);
}

std::optional<Family> SplitRecord::family() const {
  if (by_residuals()) return by_residuals()->family;
  // A rule of the user's own is in no catalogue.
  for (const RuleDescription& known : rule_descriptions()) {
    if (known.name == by_law()->name()) return known.family;
  }
  return {};
}

bool SplitRecord::serves_regression() const {
  return by_residuals() || supports_regression(*by_law());
}

SelectionPiece OpenSplit::selection_piece() const {
  if (const Rule* own = by_law()) return regression_piece({*own, selection, tuning_seed}, setting);
  return {values_of(selection), working_law(*by_residuals(), setting.offset), tuning_seed};
}

Pieces OpenSplit::pieces(const SealedPart& sealed) const {
  if (const Rule* own = by_law())
    return regression_pieces(
        {{*own, selection, tuning_seed}, {*own, sealed.inference, selection}, sealed.seed},
        setting);
  const SelectionPiece f = selection_piece();
  const double share = fraction().value_or(0);
  const InferencePiece g{values_of(sealed.inference), f.law, sealed.pilot, share};
  return {f, g, rule_name(), share, sealed.seed};
}

Matrix OpenSplit::rebuilt(const SealedPart& sealed) const {
  if (const Rule* own = by_law()) return rebuild({*own, sealed.inference, selection});
  if (sealed.inference.values().size() != selection.rows() || selection.columns() != 1)
    throw DataError({"pieces"}, "their shapes are not those that the rule draws");
  const double share = fraction().value_or(0);
  Matrix whole = selection;
  for (std::size_t i = 0; i < whole.rows(); ++i)
    whole(i, 0) = share * selection(i, 0) + (1 - share) * sealed.inference.values()[i];
  return whole;
}

Matrix pilot_table(const Pilot& pilot) {
  Matrix table(pilot.response.size(), 3 + pilot.basis.columns());
  auto next = table.values().begin();
  for (const auto* column : {&pilot.response, &pilot.residuals, &pilot.scales})
    next = std::ranges::copy(*column, next).out;
  std::ranges::copy(pilot.basis.values(), next);
  return table;
}

std::shared_ptr<const Pilot> pilot_from_table(MatrixView table) {
  if (table.columns() < 3) throw DataError({"pieces"}, "their residuals are damaged");
  Pilot pilot{.basis = Matrix(table.rows(), table.columns() - 3)};
  std::size_t next = 0;
  for (auto* column : {&pilot.response, &pilot.residuals, &pilot.scales}) {
    column->resize(table.rows());
    table.copy_column(next++, *column);
  }
  for (std::size_t j = 0; j < pilot.basis.columns(); ++j)
    table.copy_column(next++, pilot.basis.column(j));
  return std::make_shared<const Pilot>(std::move(pilot));
}

}  // namespace fission::commands
