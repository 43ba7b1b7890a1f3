#include "sizes.hpp"

namespace dlbp {

Sizer::Sizer(const Graph& graph, const ChanceRule& rule, int max_stations) : graph_(graph) {
    double lowest = infinity, highest = 0;
    for (const Task& task : graph.tasks)
        if (task.mean > 0 && task.variance > 0) {
            lowest = std::min(lowest, task.variance / task.mean);
            highest = std::max(highest, task.variance / task.mean);
        }
    // Beyond these limits the curve is too low, which only weakens the bounds.
    highest = std::clamp(highest, 1e-30, 4.0);
    lowest = std::clamp(lowest, highest / 1024, highest);
    std::vector<double> ratios{0};
    for (auto bits = std::bit_cast<std::int64_t>(lowest) & ~(step - 1); ratios.back() < highest;
         bits += step)
        ratios.push_back(std::bit_cast<double>(bits));
    lowest_ = ratios[1];
    points_ = static_cast<int>(ratios.size());
    for (const Task& task : graph.tasks) places_.push_back(place(task.mean, task.variance));

    const auto add_stretch = [&](double factor, double risk) {
        risks_.push_back(risk);
        curves_.resize(curves_.size() + points_);
        std::ranges::transform(ratios, curves_.end() - points_, [&](double ratio) {
            // 1 / m, where m + factor · sqrt(ratio · m) = 1.
            const double x = factor * factor * ratio;
            return 1 + x / 2 + std::sqrt(x + x * x / 4);
        });
    };
    add_stretch(rule.least_factor(), rule.step_risk(1));
    const double slight = rule.budget() / (8.0 * max_stations);
    for (std::int64_t at = 1, next = 0; at < rule.steps(); at = next) {
        next = at + (rule.step_risk(at) > slight ? 1 : 8);
        add_stretch(rule.step_factor(at), rule.step_risk(next));
    }
}

Sizer::Curve Sizer::curve(double rate) const {
    Curve lowest(points_, infinity);
    for (std::size_t at = 0; at < (rate > 0 ? risks_.size() : 1); ++at) {
        const double price = 1 + rate * risks_[at], *row = &curves_[at * points_];
        for (int point = 0; point < points_; ++point)
            lowest[point] = std::min(lowest[point], price * row[point]);
    }
    return lowest;
}

}  // namespace dlbp
