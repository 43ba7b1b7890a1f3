#include "tuning.hpp"

#include "nelder_mead.hpp"
#include "packing.hpp"

namespace dlbp {
namespace {

constexpr std::size_t most_tariffs = 128;

class Tuner {
public:
    Tuner(Space& space, Progress& progress)
        : space_(space), progress_(progress), pulse_(progress) {}

    std::vector<Terms> added;

    bool may_go_on(std::size_t work) const {
        return pulse_.work() < work && space_.tariffs.size() < most_tariffs &&
               space_.bounds.bytes() < progress_.settings().memory / 4;
    }

    // Goes through the best few cases that can follow a partial design.
    void tune_for(const Design& sample, std::size_t cases_wanted, std::size_t work) {
        take(sample);
        std::vector<Case> cases;
        std::vector<std::pair<int, int>> done;
        while (done.size() < cases_wanted && may_go_on(work)) {
            const Bounds& bounds = space_.bounds;
            const std::vector<double> bases = sample_bases();
            bounds.split(bases.data(), space_.room(static_cast<int>(sample.size())),
                         progress_.threshold(), 100, cases);
            const auto middle = [](const Box& box) {
                return std::pair((box.fewest + box.most) / 2,
                                 (box.fewest_hazardous + box.most_hazardous) / 2);
            };
            const auto next = std::ranges::find_if(
                cases, [&](const Case& c) { return !std::ranges::count(done, middle(c.box)); });
            if (next == cases.end()) return;
            const auto [stations, hazardous] = done.emplace_back(middle(next->box));
            tune_case(stations, hazardous,
                      bounds.bound(bases.data(), {stations, stations, hazardous, hazardous}));
        }
    }

    // Adds the packing prices of a partial design, if they call for more stations than any so far.
    // Only `share` of the spare risk is counted. Returns whether the rest can be packed with that.
    bool pack_for(const Design& sample, double share = 1) {
        take(sample);
        spare_ *= share;
        std::vector<double> amounts(space_.graph.binding.begin(), space_.graph.binding.end());
        for (const int task : tasks_) amounts[task] = 0;
        const Packing::Prices found = packing().prices(amounts, spare_);
        const double dear = progress_.prohibitive();
        const std::vector<double> bases = sample_bases();
        double known = 0;
        for (int lane = 0; lane < space_.bounds.lanes(); ++lane)
            if (const double slope = space_.bounds.allowance(lane, {1, 1, 0, 0}); slope > dear / 2)
                known = std::max(known, -bases[lane] / slope);
        const bool packs = found.stations <= space_.problem.max_stations;
        if (found.stations < known + 0.02) return packs;

        const auto blend = [&](Tariff old, double price, double part) {
            for (std::size_t task = 0; task < old.prices.size(); ++task)
                old.prices[task] = std::lerp(old.prices[task], price * found.tasks[task], part);
            return space_.pricer.tariff(
                {price, old.terms.hazard, std::lerp(old.terms.risk, price * found.per_risk, part)},
                std::move(old.prices));
        };
        space_.tariffs.push_back(blend({{}, found.tasks, 0, {}, {}}, dear, 1));
        // Where long tasks matter this much, the beam should be guided by them too.
        Tariff& guide = space_.tariffs[0];
        if (sample.empty() && share == 1 && found.stations > known + 0.2)
            guide = blend(guide, guide.terms.station, 0.8);
        space_.update_bounds();
        return packs;
    }

    // Optional tasks: packs those of the best design, and a little of each other so that it has a
    // price too. The prices are true for any design, and are kept if they lower the bound.
    void pack_best_design() {
        const Graph& graph = space_.graph;
        std::vector<double> by_number(space_.problem.means.size(), 0.03), amounts;
        for (const auto& station : *progress_.design())
            for (const int task : station) by_number[task] = 1;
        for (const Task& task : graph.tasks) amounts.push_back(by_number[task.number]);
        const Packing::Prices found = packing().prices(amounts, space_.rule.budget());

        const Terms guide = space_.tariffs[0].terms;
        const std::size_t before = space_.tariffs.size();
        for (const double factor : {1.0, 0.8, 1.25})
            for (const double hazard : {0.0, guide.hazard / 2, guide.hazard}) {
                const double price = factor * guide.station;
                std::vector<double> prices;
                for (int task = 0; task < graph.size(); ++task)
                    prices.push_back((price + (graph.tasks[task].hazardous ? hazard : 0)) *
                                     found.tasks[task]);
                space_.tariffs.push_back(space_.pricer.tariff(
                    {price, hazard, (price + hazard) * found.per_risk}, std::move(prices)));
                pulse_.beat(4 * graph.tasks.size());
                if (guide.hazard == 0) break;
            }
        const auto root_bound = [&] {
            const std::vector<Case> cases = space_.root_cases(progress_.threshold());
            return cases.empty() ? progress_.threshold() : cases[0].bound;
        };
        const double old_bound = root_bound();
        space_.update_bounds();
        if (old_bound - root_bound() > 0.03 * (old_bound - progress_.threshold())) return;
        space_.tariffs.resize(before);
        space_.update_bounds();
    }

private:
    Packing& packing() { return packing_ ? *packing_ : packing_.emplace(space_, pulse_); }
    std::vector<double> sample_bases() const { return space_.bases(tasks_, profit_, spare_); }

    void take(const Design& sample) {
        tasks_.clear();
        profit_ = 0;
        spare_ = space_.rule.budget();
        for (const auto& station : sample) {
            Load load;
            for (const int task : station)
                load = load.with(space_.graph.tasks[tasks_.emplace_back(task)]);
            profit_ += load.earned(space_.problem);
            spare_ -= space_.rule.risk(load.mean, load.variance);
        }
    }

    double bound_under(const Terms& terms, int stations, int hazardous) {
        const Tariff tariff = space_.pricer.tariff(terms);
        pulse_.beat(1500 + space_.graph.tasks.size() *
                               (terms.most_hazardous == unlimited ? 2 : 2 + 4 * hazardous));
        double bound = profit_ + tariff.worth + terms.risk * spare_;
        for (const int task : tasks_) bound += tariff.shifts[task];
        return bound + stations * (terms.station - space_.problem.station_price) +
               hazardous * (terms.hazard - space_.problem.hazard_price);
    }

    void tune_case(int stations, int hazardous, double present) {
        if (present <= progress_.threshold()) return;
        const Pricer& pricer = space_.pricer;
        const Terms guide = space_.tariffs[0].terms;
        const int limit =
            pricer.has_hazards() && hazardous <= pricer.deepest_limit() ? hazardous : unlimited;
        const auto terms_at = [&](const Point& point) {
            // Capped, because the bound falls for ever where the case cannot be filled at all.
            const auto scale = [](double power) { return std::exp(std::min(power, 8.0)); };
            const double station = guide.station * scale(point[0]);
            return Terms{station, hazardous > 0 ? station * std::min(std::abs(point[1]), 1e3) : 0,
                         guide.risk * scale(point[0]) * scale(point[2]), limit};
        };
        const auto [bound, best] = nelder_mead(
            {0, 0.3, 0}, {-0.25, 0.5, 0.3}, 48,
            [&](const Point& point) { return bound_under(terms_at(point), stations, hazardous); });
        if (present - bound < 0.03 * (present - progress_.threshold())) return;
        space_.tariffs.push_back(pricer.tariff(added.emplace_back(terms_at(best))));
        space_.update_bounds();
        pulse_.beat(space_.graph.tasks.size() * space_.tariffs.size() / 2);
    }

    Space& space_;
    Progress& progress_;
    Pulse pulse_;
    std::optional<Packing> packing_;
    std::vector<int> tasks_;
    double profit_ = 0, spare_ = 0;
};

// A stride through the samples, so that little work still reaches all depths.
const Design& pick(std::span<const Design> samples, std::size_t count) {
    return samples[(samples.size() / 3 + count * 7919) % samples.size()];
}

}  // namespace

std::vector<Terms> tune_terms(Space& space, std::span<const Design> samples, std::size_t work,
                              Progress& progress) {
    Tuner tuner(space, progress);
    tuner.tune_for({}, 12, work / 2);
    for (std::size_t count = 0; count < samples.size() && tuner.may_go_on(work); ++count)
        tuner.tune_for(pick(samples, count), 3, work);
    return std::move(tuner.added);
}

void tune_packing(Space& space, std::span<const Design> samples, std::size_t work,
                  Progress& progress) {
    Tuner tuner(space, progress);
    if (!space.graph.is_all_forced() && progress.has_design() && tuner.may_go_on(work))
        tuner.pack_best_design();
    if (space.graph.owed == 0) return;
    if (tuner.may_go_on(work) && !std::exchange(space.packed, true)) {
        // Smaller budgets too, so that the beam sees what it costs to spend the risk early.
        double enough = 1, too_little = 0;
        const int halvings = tuner.pack_for({}) && space.rule.has_budget() ? 7 : 0;
        for (int halving = 0; halving < halvings; ++halving) {
            const double share = std::lerp(enough, too_little, 0.4);
            (tuner.pack_for({}, share) ? enough : too_little) = share;
        }
    }
    for (std::size_t count = 0; count < samples.size() && tuner.may_go_on(work); ++count)
        tuner.pack_for(pick(samples, count));
}

}  // namespace dlbp
