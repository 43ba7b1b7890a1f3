#include "loads.hpp"

#include <numeric>

namespace dlbp {
namespace {

// The beam ranks by bound. Where that is flat, as when every task must be done, the guide decides.
double score_of(double bound, double guide) { return bound + guide / 16; }

}  // namespace

LoadLister::LoadLister(const Space& space, Progress& progress, const Trail& trail,
                       const Fronts& earlier, Pool& pool)
    : space_(space),
      graph_(space.graph),
      bounds_(space.bounds),
      progress_(progress),
      trail_(trail),
      earlier_(earlier),
      pool_(pool),
      pulse_(progress),
      state_(graph_),
      bases_(bounds_.lanes()),
      child_worth_(bounds_.lanes()) {}

double LoadLister::expand(const Layer& layer, int state, std::size_t patience) {
    if (!prepare(layer, state)) return -infinity;
    state_.unpack(layer.states[state]);
    pulse_.beat(layer.states[state].size() / 8 + bases_.size());
    steps_.assign(1, Step{});
    steps_[0].key = layer.labels[first_label_].key;
    steps_[0].owed = layer.owed[state];
    if (space_.rule.unequal()) close();

    // Depth first, each set of tasks once: a slot that was passed over stays shut for this load.
    const std::size_t deadline = pulse_.work() + patience;
    bool finished = true;
    for (;;) {
        if (finished && advance()) continue;
        if (tasks_.empty()) return finished ? -infinity : bound_;
        close();
        state_.take_back(tasks_.back(), steps_.back().before);
        tasks_.pop_back();
        steps_.pop_back();
        finished = finished && pulse_.work() < deadline;
    }
}

bool LoadLister::prepare(const Layer& layer, int state) {
    layer_ = &layer;
    first_label_ = layer.first_label[state];
    last_label_ = layer.first_label[state + 1];
    worth_ = layer.worths[state];
    const ChanceRule& rule = space_.rule;

    double least_risk = infinity;
    best_profit_ = bound_ = -infinity;
    std::ranges::fill(bases_, -infinity);
    for (int at = first_label_; at < last_label_; ++at) {
        const Label& label = layer.labels[at];
        if (label.bound <= progress_.threshold()) continue;
        least_risk = std::min(least_risk, label.risk);
        best_profit_ = std::max(best_profit_, label.profit);
        bound_ = std::max(bound_, label.bound);
        for (int lane = 0; lane < bounds_.lanes(); ++lane) {
            const double spare = bounds_.per_risk(lane) * (rule.budget() - label.risk);
            bases_[lane] = std::max(bases_[lane], label.profit + worth_[lane] + spare);
        }
    }
    if (bound_ == -infinity) return false;
    const Box box =
        bounds_.narrowed(bases_.data(), space_.room(layer.stations), progress_.threshold());
    if (box.empty()) return false;
    factor_ = rule.has_budget() ? rule.factor_for(rule.budget() - least_risk)
                                : rule.factor(layer.stations);
    watch_lowest_lanes(box);
    return true;
}

void LoadLister::watch_lowest_lanes(const Box& box) {
    std::vector<double>& values = child_worth_;
    for (int lane = 0; lane < bounds_.lanes(); ++lane)
        values[lane] = bases_[lane] + bounds_.allowance(lane, box);
    for (int at = 0; at < watched; ++at) {
        lanes_[at] = at == 0 ? bounds_.guide()
                             : static_cast<int>(std::ranges::min_element(values) - values.begin());
        values[lanes_[at]] = infinity;
    }
    Box hazardous = box;
    hazardous.fewest_hazardous = std::max(box.fewest_hazardous, 1);
    after_ = {box.after(false), box.after(true)};
    for (int at = 0; at < watched; ++at) {
        const int lane = lanes_[at];
        per_risk_[at] = bounds_.per_risk(lane);
        while_open_[0][at] = bases_[lane] + bounds_.allowance(lane, box);
        while_open_[1][at] =
            hazardous.empty() ? -infinity : bases_[lane] + bounds_.allowance(lane, hazardous);
        for (const int flag : {0, 1})
            once_closed_[flag][at] = after_[flag].empty()
                                         ? -infinity
                                         : bases_[lane] + bounds_.allowance(lane, after_[flag]);
    }
}

// Whether a design with these lane values could beat the best one, and be kept by the beam.
inline bool LoadLister::promising(const Lanes& lanes, const Lanes& offsets, double shift) {
    double bound = infinity;
    for (int at = 0; at < watched; ++at) bound = std::min(bound, lanes[at] + offsets[at]);
    bound = std::min(bound + shift, bound_);
    if (bound <= progress_.threshold()) return false;
    if (score_of(bound, lanes[0] + offsets[0] + shift) > pool_.floor()) return true;
    pool_.drop(bound);
    return false;
}

// Adds the next task that fits and promises something to the load, if there is one.
bool LoadLister::advance() {
    Step& step = steps_.back();
    std::size_t tried = 1;
    for (; step.place < static_cast<int>(state_.open.size()); ++step.place, step.next = -1) {
        const int slot = state_.open[step.place], last = graph_.first_task[slot + 1];
        if (step.next < 0) step.next = graph_.first_task[slot];
        while (step.next < last) {
            ++tried;
            const int number = space_.ranked[step.next++];
            const Task& task = graph_.tasks[number];
            const Load load{step.load.mean + task.mean, step.load.variance + task.variance,
                            step.load.gain + task.gain, step.load.hazardous || task.hazardous};
            if (!ChanceRule::fits(load.mean, load.variance, factor_)) continue;
            Lanes losses;
            const double* row = bounds_.losses(number);
            for (int at = 0; at < watched; ++at) losses[at] = step.losses[at] + row[lanes_[at]];
            if (!promising(losses, while_open_[load.hazardous], 0)) {
                if (losses[0] + while_open_[0][0] <= progress_.threshold()) break;
                continue;
            }
            steps_.push_back({load, losses, step.key ^ task.key, step.owed + task.owed,
                              state_.mark(), step.place + 1, -1});
            tasks_.push_back(number);
            state_.apply(number);
            pulse_.beat(tried);
            return true;
        }
    }
    pulse_.beat(tried);
    return false;
}

// Ends the station with the load in hand.
void LoadLister::close() {
    const Step& step = steps_.back();
    const Load& load = step.load;
    const ChanceRule& rule = space_.rule;
    const double earned = load.gain - space_.problem.station_price -
                          (load.hazardous ? space_.problem.hazard_price : 0);
    const double risk_floor = rule.risk_floor(load.mean, load.variance);

    if (step.owed == 0 && best_profit_ + earned > progress_.threshold() && step.key != Key{}) {
        const double risk = rule.risk(load.mean, load.variance);
        for (int at = first_label_; at < last_label_; ++at) {
            const Label& label = layer_->labels[at];
            if (label.profit + earned <= progress_.threshold() || label.risk + risk > rule.budget())
                continue;
            space_.offer(trail_.design(layer_->trail_start + at, tasks_), progress_);
            pulse_.beat(tasks_.size() + 16 * layer_->stations);
        }
    }
    if (after_[load.hazardous].most < 1) return;

    Lanes lanes;
    for (int at = 0; at < watched; ++at) lanes[at] = -per_risk_[at] * risk_floor;
    for (const int task : tasks_) {
        const double* row = bounds_.shifts(task);
        for (int at = 0; at < watched; ++at) lanes[at] += row[lanes_[at]];
    }
    pulse_.beat(tasks_.size());
    if (!promising(lanes, once_closed_[load.hazardous], earned)) return;
    if (space_.dominance.dominated(state_, load, tasks_, factor_)) return;

    double risk = -1;
    for (int at = first_label_; at < last_label_; ++at) {
        const Label& label = layer_->labels[at];
        if (label.risk + risk_floor > rule.budget() ||
            pool_.fronts().dominates(step.key, label.profit + earned, label.risk + risk_floor))
            continue;
        if (risk < 0) {
            risk = rule.risk(load.mean, load.variance);
            std::ranges::copy(worth_, child_worth_.begin());
            for (const int task : tasks_)
                std::ranges::transform(child_worth_, std::span(bounds_.shifts(task), worth_.size()),
                                       child_worth_.begin(), std::plus());
        }
        extend(at, step, risk);
    }
}

void LoadLister::extend(int parent, const Step& step, double risk) {
    const Problem& problem = space_.problem;
    const Label& from = layer_->labels[parent];
    Label label{step.key,
                from.profit + step.load.gain - problem.station_price -
                    (step.load.hazardous ? problem.hazard_price : 0),
                from.risk + risk};
    const double spare = space_.rule.budget() - label.risk;
    if (spare < 0) return;
    pulse_.beat(bases_.size() / 2);
    for (int lane = 0; lane < bounds_.lanes(); ++lane)
        bases_[lane] = label.profit + child_worth_[lane] + bounds_.per_risk(lane) * spare;
    Box box = after_[step.load.hazardous];
    const double guide = bases_[bounds_.guide()] + bounds_.allowance(bounds_.guide(), box);
    box.fewest = std::max(box.fewest, 1);
    label.bound = std::min(from.bound, bounds_.best(bases_.data(), box));
    if (label.bound <= progress_.threshold()) return;
    label.score = score_of(label.bound, guide);
    label.parent = parent;
    if (!pool_.fronts().dominates(label.key, label.profit, label.risk) &&
        !earlier_.dominates(label.key, label.profit, label.risk))
        pool_.add(label, tasks_);
}

}  // namespace dlbp
