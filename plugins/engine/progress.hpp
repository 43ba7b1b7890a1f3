// What every part of one solve shares: the best design, the best bound, and when to stop.
#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

#include "problem.hpp"

namespace dlbp {

class Progress {
public:
    // `money` converts the engine's amounts to the user's.
    Progress(const Problem& problem, const Settings& settings, double money);

    // Only a design that can earn more than this is worth finding.
    double threshold() const { return threshold_.load(std::memory_order_relaxed); }
    bool has_design() const { return design_.has_value(); }
    const std::optional<Design>& design() const { return design_; }
    double profit() const { return profit_; }
    // No design earns more. The profit itself once that is proved best.
    double bound() const;
    // Wider than the difference between any two designs' profits.
    double span() const { return span_; }
    // A station's price at which work that overfills the line by a millionth sinks any design.
    double prohibitive() const { return 1e6 * span_; }

    // Takes a valid design, in the problem's task numbers, if it is the best so far.
    void offer(Design design);
    // Notes that no design above the threshold earns more than this.
    void tighten(double bound);
    bool proved() const { return bound_ <= threshold(); }

    // Each throws Stop if its limit is reached. Any thread may call them.
    void check_time();
    void check_memory(std::size_t bytes) const {
        if (bytes > settings_.memory) throw Stop{Ending::memory};
    }
    // Makes the other threads stop at their next check.
    void abandon() { abandoned_ = true; }

    double seconds() const;
    const Settings& settings() const { return settings_; }
    // Writes a line to the log, if there is one, with the time, profit and bound.
    void log(const char* event, std::size_t count) const;

private:
    const Problem& problem_;
    const Settings& settings_;
    const double money_;
    const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    const std::thread::id caller_ = std::this_thread::get_id();
    std::mutex mutex_;
    std::optional<Design> design_;
    double profit_ = -infinity, bound_ = infinity, span_ = 0, worst_ = 0, noise_ = 0,
           next_watch_ = 0.02;
    std::atomic<double> threshold_;
    std::atomic<bool> abandoned_ = false;
};

// Counts one thread's work, and looks at the clock only now and then.
class Pulse {
public:
    explicit Pulse(Progress& progress) : progress_(progress) {}
    void beat(std::size_t work = 1) {
        work_ += work;
        if (work_ < due_) return;
        due_ = work_ + 16384;
        progress_.check_time();
    }
    std::size_t work() const { return work_; }

private:
    Progress& progress_;
    std::size_t work_ = 0, due_ = 16384;
};

}  // namespace dlbp
