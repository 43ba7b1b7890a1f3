#include "beam.hpp"

#include <deque>
#include <future>

#include "loads.hpp"

namespace dlbp {
namespace {

// Below this many states, starting threads costs more than it saves.
constexpr std::size_t states_worth_sharing = 16;
constexpr std::size_t most_samples = 100;

class Beam {
public:
    Beam(const Space& space, Effort effort, std::size_t held, Progress& progress)
        : space_(space),
          effort_(effort),
          held_(held),
          progress_(progress),
          pulse_(progress),
          state_(space.graph) {
        for (int thread = 0; thread < progress.settings().threads; ++thread)
            workers_.emplace_back(*this);
        Box box;
        for (const Case& each : space.root_cases(progress.threshold())) box = box.joined(each.box);
        layer_.labels.push_back({Key{}, 0, 0, progress.bound(), 0, box});
        layer_.state_of = {0};
        layer_.first_label.push_back(1);
        state_.pack(layer_.states);
        layer_.worths.add(space.bounds.start());
        layer_.owed = {space.graph.owed};
    }

    Pass run() {
        while (!layer_.labels.empty()) {
            expand_layer();
            gather();
            keep_layer();
            sample_layer();
            double open = std::max(pass_.lost_to_width, pass_.lost_to_patience);
            for (const Label& label : layer_.labels) open = std::max(open, label.bound);
            progress_.tighten(open);
            if (progress_.proved()) break;
        }
        for (const Worker& worker : workers_) pass_.work += worker.lister.work();
        pass_.work += pulse_.work();
        return pass_;
    }

private:
    struct Worker {
        explicit Worker(Beam& beam)
            : lister(beam.space_, beam.progress_, beam.trail_, beam.earlier_, pool) {}
        Pool pool;
        LoadLister lister;
        double missed = -infinity;
    };

    void expand_layer() {
        const std::size_t states = layer_.owed.size();
        const std::size_t threads = states < states_worth_sharing ? 1 : workers_.size();
        const std::size_t fixed = held_ + layer_.bytes() + trail_.bytes() + earlier_.bytes();
        const std::size_t room =
            (progress_.settings().memory - std::min(fixed, progress_.settings().memory)) / threads;
        std::atomic<std::size_t> next = 0;
        const auto work = [&](Worker& worker) {
            worker.pool.limit_memory(room);
            // A pool is trimmed at twice its width, so at half it still drops only from a full
            // layer.
            worker.pool.limit_width(threads > 1 ? (effort_.width + 1) / 2 : effort_.width);
            for (std::size_t state; (state = next++) < states;) {
                const double missed =
                    worker.lister.expand(layer_, static_cast<int>(state), effort_.patience);
                worker.missed = std::max(worker.missed, missed);
            }
        };
        std::vector<std::future<void>> helpers;
        guarded([&] {
            for (std::size_t thread = 1; thread < threads; ++thread)
                helpers.push_back(std::async(
                    std::launch::async, [&, thread] { guarded([&] { work(workers_[thread]); }); }));
            work(workers_[0]);
            for (const auto& helper : helpers)
                while (helper.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
                    progress_.check_time();
        });
        helpers.clear();
        if (failure_) std::rethrow_exception(failure_);
    }

    // The first failure is the cause; the others are threads that were told to stop.
    template <class Work>
    void guarded(Work work) {
        try {
            work();
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!failure_) failure_ = std::current_exception();
            progress_.abandon();
        }
    }

    // Brings all threads' candidates into the first pool.
    void gather() {
        Pool& pool = workers_[0].pool;
        pool.limit_width(effort_.width);
        for (Worker& worker : workers_) {
            if (&worker.pool == &pool) continue;
            for (const Label& label : worker.pool.labels()) {
                pulse_.beat(4);
                if (label.score > -infinity &&
                    !pool.fronts().dominates(label.key, label.profit, label.risk))
                    pool.add(label, worker.pool.load(label));
            }
            worker.pool.clear();
        }
        pool.trim(progress_.threshold());
        for (const Worker& worker : workers_) {
            pass_.lost_to_width = std::max(pass_.lost_to_width, worker.pool.dropped());
            pass_.lost_to_patience = std::max(pass_.lost_to_patience, worker.missed);
        }
    }

    // Copies what the sorts compare, since looking it up in the pool would miss the cache.
    struct Ranked {
        std::pair<std::uint64_t, std::uint64_t> state;
        double score;
        const Label* label;
    };

    // The pool's labels by state, and the states by their best score.
    std::vector<Ranked> ranked_labels() const {
        std::vector<Ranked> ranked;
        for (const Label& label : workers_[0].pool.labels())
            if (label.score > -infinity)
                ranked.push_back({{label.key.low, label.key.high}, label.score, &label});
        std::ranges::sort(ranked, [](const Ranked& a, const Ranked& b) {
            return a.state != b.state ? a.state < b.state : a.score > b.score;
        });
        for (std::size_t at = 1; at < ranked.size(); ++at)
            if (ranked[at].state == ranked[at - 1].state) ranked[at].score = ranked[at - 1].score;
        std::ranges::stable_sort(ranked, std::greater(), &Ranked::score);
        return ranked;
    }

    void keep_layer() {
        Pool& pool = workers_[0].pool;
        Layer next;
        next.stations = layer_.stations + 1;
        next.trail_start = trail_.size();
        next.first_label.clear();
        for (const auto& [state, score, label] : ranked_labels()) {
            const auto load = pool.load(*label);
            if (next.labels.empty() || next.labels.back().key != label->key) {
                next.first_label.push_back(static_cast<int>(next.labels.size()));
                add_state(next, layer_.state_of[label->parent], load);
                // A vector that doubles holds its old and its new items for a moment.
                progress_.check_memory(held_ + layer_.bytes() + workers_.size() * pool.bytes() +
                                       2 * (next.bytes() + trail_.bytes() + earlier_.bytes()));
            }
            next.labels.push_back(*label);
            next.state_of.push_back(static_cast<int>(next.owed.size()) - 1);
            trail_.add(layer_.trail_start + label->parent, load);
            if (!space_.rule.unequal())
                earlier_.add(label->key, label->profit, label->risk, [](int) {});
        }
        next.first_label.push_back(static_cast<int>(next.labels.size()));
        pass_.widest = std::max(pass_.widest, next.labels.size());
        layer_ = std::move(next);
        pool.clear();
    }

    void sample_layer() {
        const std::size_t count = layer_.labels.size();
        if (2 * count < pass_.widest || count < 2 || pass_.samples.size() >= most_samples) return;
        for (const std::size_t at : {std::size_t{0}, count / 2})
            pass_.samples.push_back(trail_.design(layer_.trail_start + at));
    }

    void add_state(Layer& next, int parent, std::span<const int> load) {
        state_.unpack(layer_.states[parent]);
        worth_.assign(layer_.worths[parent].begin(), layer_.worths[parent].end());
        int owed = layer_.owed[parent];
        for (const int task : load) {
            state_.apply(task);
            owed += space_.graph.tasks[task].owed;
        }
        space_.bounds.shift(worth_, load);
        pulse_.beat(state_.open.size() + worth_.size());
        state_.pack(next.states);
        next.worths.add(worth_);
        next.owed.push_back(owed);
    }

    const Space& space_;
    const Effort effort_;
    const std::size_t held_;
    Progress& progress_;
    Pulse pulse_;
    State state_;
    std::vector<double> worth_;
    Layer layer_;
    Trail trail_;
    Fronts earlier_;  // the labels of all layers so far
    std::deque<Worker> workers_;
    Pass pass_;
    std::mutex mutex_;
    std::exception_ptr failure_;
};

}  // namespace

Pass run_beam(const Space& space, Effort effort, std::size_t held, Progress& progress) {
    return Beam(space, effort, held, progress).run();
}

}  // namespace dlbp
