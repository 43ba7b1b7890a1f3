// The search loop: ever wider passes, until one loses nothing that could matter.
#include <memory>
#include <new>

#include "beam.hpp"
#include "greedy.hpp"
#include "reduction.hpp"

namespace dlbp {
namespace {

// Drops the last bits, which differ between units, so that ties fall the same way in all.
double coarse(double value) {
    constexpr std::uint64_t unit = std::uint64_t{1} << 13;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + unit / 2) & ~(unit - 1));
}

// Measures time in cycles and money in the largest amount, which it returns.
double normalise(Problem& problem) {
    double money = std::max(problem.station_price, problem.hazard_price);
    for (const double gain : problem.gains) money = std::max(money, std::abs(gain));
    if (money == 0) money = 1;
    for (std::size_t task = 0; task < problem.means.size(); ++task) {
        problem.means[task] = coarse(std::min(problem.means[task] / problem.capacity, 2.0));
        const double variance = problem.variances[task] / problem.capacity / problem.capacity;
        problem.variances[task] = coarse(std::min(variance, 1e100));
        problem.gains[task] = coarse(problem.gains[task] / money);
    }
    problem.station_price = coarse(problem.station_price / money);
    problem.hazard_price = coarse(problem.hazard_price / money);
    problem.capacity = 1;
    // A hazard that costs nothing would only weaken dominance.
    if (problem.hazard_price == 0) problem.hazardous.assign(problem.hazardous.size(), false);
    return money;
}

Problem turned_round(Problem problem) {
    std::vector<Link> links(problem.means.size());
    for (const Link& link : problem.links)
        for (const int taker : link.takers) {
            links[taker].suppliers = {taker};
            links[taker].takers.push_back(link.suppliers[0]);
        }
    std::erase_if(links, [](const Link& link) { return link.takers.empty(); });
    problem.links = std::move(links);
    problem.requirements.clear();
    for (int task = 0; task < std::ssize(problem.means); ++task)
        problem.requirements.push_back({task});
    return problem;
}

// The search from one end of the line.
struct Direction {
    std::unique_ptr<Space> space;
    Effort effort{1, 2000};
    std::size_t work = 0;
    double reduced_at = -infinity;
};

class Search {
public:
    Search(const Problem& problem, Progress& progress)
        : problem_(problem), rule_(problem), progress_(progress) {}

    void run() {
        const std::vector<char> all(problem_.means.size(), true);
        directions_.emplace_back();
        if (!lay_out(directions_[0], problem_, all)) return;
        offer_greedy_design(*directions_[0].space, progress_);
        progress_.log("first design; tasks", directions_[0].space->graph.size());

        const Graph& graph = directions_[0].space->graph;
        if (progress_.settings().rules && graph.is_classic() && graph.size() == std::ssize(all) &&
            !rule_.unequal() && !progress_.proved()) {
            backwards_ = turned_round(problem_);
            lay_out(directions_.emplace_back(), backwards_, all);
        }
        while (!progress_.proved()) {
            progress_.check_time();
            advance(*std::ranges::min_element(directions_, {}, &Direction::work));
        }
    }

private:
    bool lay_out(Direction& direction, const Problem& problem, const std::vector<char>& allowed) {
        Graph graph = build_graph(problem, rule_, allowed);
        if (graph.empty()) {
            progress_.tighten(-infinity);
            return false;
        }
        direction.space.reset();
        direction.space = std::make_unique<Space>(problem, rule_, std::move(graph),
                                                  &problem == &backwards_, progress_);
        progress_.tighten(direction.space->root_bound());
        return true;
    }

    void reduce(Direction& direction) {
        const Graph& graph = direction.space->graph;
        if (!graph.and_or || !progress_.settings().rules ||
            direction.reduced_at == progress_.threshold() ||
            direction.work < 100 * graph.tasks.size())
            return;
        direction.reduced_at = progress_.threshold();
        for (;;) {
            const int before = direction.space->graph.size();
            const std::vector<char> useful = useful_tasks(*direction.space, progress_.threshold());
            if (std::ranges::count(useful, true) > before * 0.95 ||
                !lay_out(direction, problem_, useful))
                return;
            progress_.log("reduced; tasks", direction.space->graph.size());
        }
    }

    void advance(Direction& direction) {
        reduce(direction);
        if (progress_.proved()) return;
        const Pass pass = run_beam(*direction.space, direction.effort, progress_);
        progress_.log(
            direction.space->backwards ? "backward pass; widest layer" : "pass; widest layer",
            static_cast<double>(pass.widest));
        direction.work += pass.work;
        const bool narrow = pass.lost_to_width > progress_.threshold();
        if (narrow) direction.effort.width *= 4;
        if (pass.lost_to_patience > progress_.threshold())
            direction.effort.patience *= narrow ? 2 : 8;
    }

    const Problem& problem_;
    const ChanceRule rule_;
    Progress& progress_;
    Problem backwards_;
    std::vector<Direction> directions_;
};

}  // namespace

Outcome solve(Problem problem, const Settings& settings) {
    const double money = normalise(problem);
    Progress progress(problem, settings, money);
    if (settings.start) progress.offer(*settings.start);
    Outcome outcome;
    try {
        Search(problem, progress).run();
    } catch (const Stop& stop) {
        outcome.ending = stop.ending;
    } catch (const std::bad_alloc&) {
        outcome.ending = Ending::memory;
    }
    if (progress.proved() && outcome.ending != Ending::interrupted) outcome.ending = Ending::proved;
    outcome.design = progress.design();
    outcome.bound = money * (progress.proved() ? progress.profit() : progress.bound());
    return outcome;
}

}  // namespace dlbp
