#include "loads.hpp"

#include <numeric>

namespace dlbp {
namespace {

// The beam ranks by bound. Where that is flat, as when every task must be done, the guide decides.
double score_of(double bound, double guide) { return bound + guide / 256; }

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
      child_worth_(bounds_.lanes()) {
    curves_.fill(std::vector<Lanes>(space.pricer.sizer().points()));
}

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
    Box box;
    best_profit_ = bound_ = -infinity;
    std::ranges::fill(bases_, -infinity);
    for (int at = first_label_; at < last_label_; ++at) {
        const Label& label = layer.labels[at];
        if (label.bound <= progress_.threshold()) continue;
        least_risk = std::min(least_risk, label.risk);
        box = box.joined(label.box);
        best_profit_ = std::max(best_profit_, label.profit);
        bound_ = std::max(bound_, label.bound);
        for (int lane = 0; lane < bounds_.lanes(); ++lane) {
            const double spare = bounds_.per_risk(lane) * (rule.budget() - label.risk);
            bases_[lane] = std::max(bases_[lane], label.profit + worth_[lane] + spare);
        }
    }
    bounds_.split(bases_.data(), box, progress_.threshold(), 12, cases_);
    if (cases_.empty()) return false;
    factor_ = rule.has_budget() ? rule.factor_for(rule.budget() - least_risk)
                                : rule.factor(layer.stations);
    watch_lowest_lanes();
    const int stations = layer.stations;
    look_ahead(while_open_[0], stations, [](const Box& part) { return part; });
    look_ahead(while_open_[1], stations, [](const Box& part) { return part.hazardous(); });
    for (const bool flag : {false, true}) {
        look_ahead(once_closed_[flag], stations + 1,
                   [&](const Box& part) { return part.after(flag, 1); });
        after_[flag] = {};
        for (const Case& each : cases_) after_[flag] = after_[flag].joined(each.box.after(flag, 1));
    }
    guide_allowance_ = once_closed_[0].guide - bases_[0];
    return true;
}

void LoadLister::watch_lowest_lanes() {
    std::vector<double>& taken = child_worth_;
    std::ranges::fill(taken, 0);
    for (int at = 0; at < watched; ++at) {
        // After the guide, the best cases take turns to choose.
        const Box& box = cases_[(at + watched - 1) % watched %
                                std::min<std::size_t>(cases_.size(), Outlook::most)]
                             .box;
        int choice = 0;
        double lowest = infinity;
        for (int lane = 0; lane < bounds_.lanes() && at > 0; ++lane)
            if (const double value = taken[lane] + bases_[lane] + bounds_.allowance(lane, box);
                value < lowest) {
                lowest = value;
                choice = lane;
            }
        lanes_[at] = choice;
        per_risk_[at] = bounds_.per_risk(choice);
        taken[choice] = infinity;
        for (int flag = 0; flag <= space_.pricer.has_hazards(); ++flag) {
            const Sizer::Curve& curve = bounds_.curve(choice, flag);
            for (std::size_t point = 0; point < curve.size(); ++point)
                curves_[flag][point][at] = curve[point];
        }
    }
}

template <class Part>
void LoadLister::look_ahead(Outlook& outlook, int stations, Part part) const {
    outlook.count = 0;
    outlook.guide = bases_[0] + bounds_.allowance(0, space_.room(stations));
    for (const Case& each : cases_) {
        const Box box = part(each.box);
        if (box.empty()) continue;
        if (outlook.count < Outlook::most) {
            outlook.cases[outlook.count].ceiling = std::min(each.bound, bound_);
            outlook.cases[outlook.count++].lanes.fill(-infinity);
        }
        Lanes& lanes = outlook.cases[outlook.count - 1].lanes;
        for (int at = 0; at < watched; ++at)
            lanes[at] =
                std::max(lanes[at], bases_[lanes_[at]] + bounds_.allowance(lanes_[at], box));
    }
}

// Whether a design with these changes to the lanes could beat the best, and be kept by the beam.
inline bool LoadLister::promising(const Lanes& changes, const Outlook& outlook, double shift) {
    const double threshold = progress_.threshold();
    const double needed =
        std::max(threshold, pool_.floor() - score_of(0, outlook.guide + changes[0] + shift));
    for (int number = 0; number < outlook.count; ++number) {
        const auto& [ceiling, lanes] = outlook.cases[number];
        if (ceiling <= needed) {
            pool_.drop(ceiling);
            break;
        }
        std::array<double, watched / 2> low;
        for (int at = 0; at < watched / 2; ++at)
            low[at] = std::min(lanes[at] + changes[at],
                               lanes[at + watched / 2] + changes[at + watched / 2]);
        const double bound = std::min(std::min(low[0], low[2]), std::min(low[1], low[3])) + shift;
        if (bound > needed) return true;
        pool_.drop(bound);
    }
    return false;
}

// Adds the next task that fits and promises something to the load, if there is one.
bool LoadLister::advance() {
    Step& step = steps_.back();
    const int places = static_cast<int>(state_.open.size());
    std::size_t tried = 1;
    for (int place = step.place, next = step.next; place < places; ++place, next = -1) {
        const int slot = state_.open[place], last = graph_.first_task[slot + 1];
        if (next < 0) next = graph_.first_task[slot];
        while (next < last) {
            ++tried;
            const int number = space_.ranked[next++];
            const Task& task = graph_.tasks[number];
            const Load load = step.load.with(task);
            if (!ChanceRule::fits(load.mean, load.variance, factor_)) continue;
            const double loss = step.loss + bounds_.losses(number)[0];
            if (loss + while_open_[0].guide <= progress_.threshold()) break;

            // Priced as one task, the load also pays for mixing steady work with variable work.
            const auto [point, share] = space_.pricer.sizer().place(load.mean, load.variance);
            const Lanes &left = curves_[load.hazardous][point],
                        &right = curves_[load.hazardous][point + 1];
            const double* row = bounds_.shifts(number);
            Lanes shifts, changes;
            for (int at = 0; at < watched; ++at) shifts[at] = step.shifts[at] + row[lanes_[at]];
            for (int at = 0; at < watched; ++at)
                changes[at] = shifts[at] - load.mean * (left[at] + share * (right[at] - left[at]));
            tried += 2;
            if (!promising(changes, while_open_[load.hazardous], load.gain)) continue;

            step.place = place;
            step.next = next;
            steps_.push_back({load, shifts, loss, step.key ^ task.key, step.owed + task.owed,
                              state_.mark(), place + 1, -1});
            tasks_.push_back(number);
            state_.apply(number);
            pulse_.beat(tried + 2);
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
    const double earned = load.earned(space_.problem);
    const double risk_floor = rule.risk_floor(load.mean, load.variance);

    if (step.owed == 0 && best_profit_ + earned > progress_.threshold() && step.key != Key{}) {
        const double risk = rule.risk(load.mean, load.variance);
        for (int at = first_label_; at < last_label_; ++at) {
            const Label& label = layer_->labels[at];
            if (label.profit + earned <= progress_.threshold() || label.risk + risk > rule.budget())
                continue;
            Design design = trail_.design(layer_->trail_start + at);
            design.push_back(tasks_);
            space_.offer(std::move(design), progress_);
            pulse_.beat(tasks_.size() + 16 * layer_->stations);
        }
    }
    if (after_[load.hazardous].empty()) return;

    Lanes lanes;
    for (int at = 0; at < watched; ++at) lanes[at] = step.shifts[at] - per_risk_[at] * risk_floor;
    if (!promising(lanes, once_closed_[load.hazardous], earned)) return;
    pulse_.beat(state_.open.size() / 4);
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
            bounds_.shift(child_worth_, tasks_);
        }
        extend(at, step, risk);
    }
}

void LoadLister::extend(int parent, const Step& step, double risk) {
    const Label& from = layer_->labels[parent];
    Label label{step.key, from.profit + step.load.earned(space_.problem), from.risk + risk};
    const double spare = space_.rule.budget() - label.risk;
    if (spare < 0) return;
    pulse_.beat(bases_.size() / 2);
    for (int lane = 0; lane < bounds_.lanes(); ++lane)
        bases_[lane] = label.profit + child_worth_[lane] + bounds_.per_risk(lane) * spare;
    label.bound = -infinity;
    for (const Case& each : cases_) {
        if (each.bound <= label.bound) break;
        const double bound = bounds_.bound(bases_.data(), each.box.after(step.load.hazardous, 1));
        label.bound = std::max(label.bound, std::min(bound, each.bound));
    }
    label.bound = std::min(label.bound, from.bound);
    if (label.bound <= progress_.threshold()) return;
    label.score = score_of(label.bound, bases_[0] + guide_allowance_);
    label.box = after_[step.load.hazardous];
    label.parent = parent;
    if (!pool_.fronts().dominates(label.key, label.profit, label.risk) &&
        !earlier_.dominates(label.key, label.profit, label.risk))
        pool_.add(label, tasks_);
}

}  // namespace dlbp
