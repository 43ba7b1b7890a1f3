#include "sizes.hpp"

#include <algorithm>
#include <array>

namespace dlbp {

Sizer::Sizer(const Graph& graph, const ChanceRule& rule, int max_stations) : graph_(graph) {
    double lowest = infinity, highest = 0;
    for (const Task& task : graph.tasks)
        if (task.mean > 0 && task.variance > 0) {
            lowest = std::min(lowest, task.variance / task.mean);
            highest = std::max(highest, task.variance / task.mean);
        }
    // Beyond these limits a ratio is rounded down, which only makes sizes smaller.
    highest = std::clamp(highest, 1e-30, 4.0);
    lowest = std::clamp(lowest, highest * 1e-4, highest / 2);
    const double step = std::pow(highest / lowest, 1.0 / (points - 2));
    std::array<double, points> ratios{0, lowest};
    for (int point = 2; point < points; ++point) ratios[point] = ratios[point - 1] * step;

    for (const Task& task : graph.tasks) {
        const double ratio = task.mean > 0 ? task.variance / task.mean : 0;
        const auto above = std::upper_bound(ratios.begin() + 1, ratios.end() - 1, ratio);
        const double share = (ratio - above[-1]) / (above[0] - above[-1]);
        places_.push_back(static_cast<double>(above - ratios.begin() - 1) + std::min(share, 1.0));
    }

    const auto add_stretch = [&](double factor, double risk) {
        risks_.push_back(risk);
        for (const double ratio : ratios) {
            // 1 / m, where m + factor · sqrt(ratio · m) = 1.
            const double x = factor * factor * ratio;
            stretch_.push_back(1 + x / 2 + std::sqrt(x + x * x / 4));
        }
    };
    add_stretch(rule.least_factor(), rule.step_risk(1));
    const double slight = rule.budget() / (8.0 * max_stations);
    for (std::int64_t at = 1, next = 0; at < rule.steps(); at = next) {
        next = at + (rule.step_risk(at) > slight ? 1 : 8);
        add_stretch(rule.step_factor(at), rule.step_risk(next));
    }
}

std::vector<double> Sizer::sizes(double rate) const {
    std::array<double, points + 1> per_mean;
    per_mean.fill(infinity);
    for (std::size_t at = 0; at < (rate > 0 ? risks_.size() : 1); ++at) {
        const double price = 1 + rate * risks_[at], *row = &stretch_[at * points];
        for (int point = 0; point < points; ++point)
            per_mean[point] = std::min(per_mean[point], price * row[point]);
    }
    per_mean[points] = per_mean[points - 1];
    std::vector<double> sizes(places_.size());
    for (std::size_t task = 0; task < sizes.size(); ++task) {
        const int point = static_cast<int>(places_[task]);
        const double rise = (places_[task] - point) * (per_mean[point + 1] - per_mean[point]);
        sizes[task] = graph_.tasks[task].mean * (per_mean[point] + rise);
    }
    return sizes;
}

}  // namespace dlbp
