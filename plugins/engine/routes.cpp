#include "routes.hpp"

#include "golden_section.hpp"

namespace dlbp {
namespace {

// Charges that stand in for the two limits of a route.
struct Toll {
    double per_risk = 0, per_station = 0;
};

class Router {
public:
    Router(const Space& space, Atlas& atlas, Progress& progress)
        : space_(space),
          atlas_(atlas),
          progress_(progress),
          pulse_(progress),
          budget_(space.rule.budget()),
          most_(space.problem.max_stations) {}

    void run() {
        choose_tolls();
        const double top = bound(0, {});
        progress_.tighten(top);
        progress_.log("charted; states", atlas_.states());
        // A high aim leaves few labels. Missing it proves a bound, and the next aim is lower.
        for (double shortfall = 1e-3; !progress_.proved(); shortfall *= 2) {
            const double aim = std::max(top - shortfall, progress_.threshold());
            look_above(aim);
            progress_.tighten(aim);
        }
    }

private:
    struct Route {
        double profit = 0, risk = 0;
        int stations = 0;
        int from_state = -1, from_route = -1, arc = -1;
    };

    // The most that a route from each state can earn after tolls.
    std::vector<double> worths(Toll toll) {
        std::vector<double> worth(atlas_.states());
        for (int state = atlas_.states() - 1; state >= 0; --state) {
            double best = -infinity;
            for (const Atlas::Arc& arc : atlas_.arcs(state))
                best = std::max(best, arc.earned - toll.per_risk * arc.risk + worth[arc.target]);
            worth[state] = std::max(best - toll.per_station, atlas_.ends(state) ? 0 : -infinity);
            pulse_.beat(1 + atlas_.arcs(state).size() / 4);
        }
        return worth;
    }

    void choose_tolls() {
        const auto root = [&](Toll toll) {
            return worths(toll)[0] + toll.per_risk * budget_ + toll.per_station * most_;
        };
        const double dear = 16 * progress_.span();
        Toll best;
        for (int round = 0; round < 3; ++round) {
            if (budget_ > 0)
                best.per_risk = golden_section(1e-3, dear, 0.02,
                                               [&](double toll) {
                                                   return root({toll / budget_, best.per_station});
                                               }) /
                                budget_;
            if (best.per_station == 0 && root({best.per_risk, 1e-4}) >= root(best)) break;
            best.per_station = golden_section(
                1e-4, dear, 0.02, [&](double toll) { return root({best.per_risk, toll}); });
        }
        for (const double risk_factor : {1.0, 0.9, 1.1, 0.7, 1.4, 0.3, 3.0, 0.0})
            for (const double station_factor : {1.0, 0.8, 1.25, 0.0})
                if ((risk_factor == 1 || budget_ > 0) &&
                    (station_factor == 1 || best.per_station > 0))
                    tolls_.push_back(
                        {best.per_risk * risk_factor, best.per_station * station_factor});
        worths_.resize(atlas_.states() * tolls_.size());
        for (std::size_t lane = 0; lane < tolls_.size(); ++lane) {
            const std::vector<double> worth = worths(tolls_[lane]);
            for (std::size_t state = 0; state < worth.size(); ++state)
                worths_[state * tolls_.size() + lane] =
                    worth[state] * (1 + std::copysign(1e-13, worth[state]));
        }
    }

    // Stops early at a value of `enough` or less.
    double bound(int state, const Route& route, double enough = -infinity) const {
        double lowest = infinity;
        const double* worth = &worths_[state * tolls_.size()];
        for (const Toll& toll : tolls_) {
            const double credit = toll.per_risk * (budget_ - route.risk) +
                                  toll.per_station * (most_ - route.stations);
            lowest = std::min(lowest, route.profit + *worth++ + credit * (1 + 1e-13));
            if (lowest <= enough) break;
        }
        return lowest;
    }

    // Offers the best route, if any earns more than `aim`.
    void look_above(double aim) {
        routes_.assign(atlas_.states(), {});
        routes_[0].emplace_back();
        std::size_t kept = 0;
        std::pair<int, int> best{-1, -1};
        for (int state = 0; state < atlas_.states(); ++state) {
            const auto arcs = atlas_.arcs(state);
            kept += routes_[state].capacity();
            progress_.check_memory(atlas_.bytes() + 2 * kept * sizeof(Route));
            for (int at = 0; at < std::ssize(routes_[state]); ++at) {
                const Route from = routes_[state][at];
                if (atlas_.ends(state) && from.profit > aim) {
                    best = {state, at};
                    aim = from.profit;
                }
                pulse_.beat(arcs.size());
                for (int arc = 0; arc < std::ssize(arcs) && from.stations < most_; ++arc) {
                    const Route route{from.profit + arcs[arc].earned,
                                      from.risk + arcs[arc].risk,
                                      from.stations + 1,
                                      state,
                                      at,
                                      arc};
                    if (route.risk <= budget_ && bound(arcs[arc].target, route, aim) > aim)
                        admit(routes_[arcs[arc].target], route);
                }
            }
        }
        if (best.first >= 0) offer(routes_[best.first][best.second]);
    }

    void admit(std::vector<Route>& rivals, const Route& route) {
        const auto beats = [](const Route& a, const Route& b) {
            return a.risk <= b.risk && a.stations <= b.stations && no_less(a.profit, b.profit);
        };
        pulse_.beat(rivals.size());
        if (std::ranges::any_of(rivals, [&](const Route& rival) { return beats(rival, route); }))
            return;
        std::erase_if(rivals, [&](const Route& rival) { return beats(route, rival); });
        rivals.push_back(route);
    }

    void offer(Route route) {
        Design design;
        for (; route.from_state >= 0; route = routes_[route.from_state][route.from_route])
            design.push_back(
                atlas_.tasks(route.from_state, atlas_.arcs(route.from_state)[route.arc]));
        std::ranges::reverse(design);
        space_.offer(std::move(design), progress_);
    }

    const Space& space_;
    Atlas& atlas_;
    Progress& progress_;
    Pulse pulse_;
    const double budget_;
    const int most_;
    std::vector<Toll> tolls_;
    std::vector<double> worths_;              // by state, then toll
    std::vector<std::vector<Route>> routes_;  // by state
};

}  // namespace

void find_best_route(const Space& space, Atlas& atlas, Progress& progress) {
    Router(space, atlas, progress).run();
}

}  // namespace dlbp
