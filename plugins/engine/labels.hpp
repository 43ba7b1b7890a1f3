// Partial designs that end with a closed station, and dominance among those of one state.
#pragma once

#include <algorithm>

#include "bounds.hpp"

namespace dlbp {

struct Label {
    Key key;
    double profit = 0, risk = 0;  // so far
    double bound = 0;
    double score = 0;  // the beam keeps the highest; minus infinity once dominated
    Box box{};         // the stations that can follow it in a design above the threshold
    int parent = -1;   // its place in the layer before
    int load = -1;     // the tasks of its last station, in its pool
};

// For each state, the pairs of profit and risk that no other beats.
class Fronts {
public:
    bool dominates(const Key& key, double profit, double risk) const {
        if (cells_.empty()) return false;
        for (int at = cells_[find(key)].head; at >= 0; at = entries_[at].next)
            if (no_less(entries_[at].profit, profit) && entries_[at].risk <= risk) return true;
        return false;
    }
    // Entries are numbered as they come; `beaten` hears of each that the new one dominates.
    template <class Listener>
    void add(const Key& key, double profit, double risk, Listener beaten) {
        if (2 * states_ >= cells_.size()) grow();
        Cell& cell = cells_[find(key)];
        states_ += cell.head < 0;
        for (int* link = &cell.head; *link >= 0;) {
            Entry& entry = entries_[*link];
            if (no_less(profit, entry.profit) && risk <= entry.risk) {
                beaten(*link);
                *link = entry.next;
            } else {
                link = &entry.next;
            }
        }
        entries_.push_back({profit, risk, cell.head});
        cell = {key, static_cast<int>(entries_.size()) - 1};
    }
    void prefetch([[maybe_unused]] const Key& key) const {
#ifdef __GNUC__
        if (!cells_.empty()) __builtin_prefetch(&cells_[key.low & (cells_.size() - 1)]);
#endif
    }
    void clear() {
        std::ranges::fill(cells_, Cell{});
        entries_.clear();
        states_ = 0;
    }
    std::size_t bytes() const {
        return cells_.capacity() * sizeof(Cell) + entries_.capacity() * sizeof(Entry);
    }

private:
    struct Cell {
        Key key;
        int head = -1;
    };
    struct Entry {
        double profit, risk;
        int next;
    };

    std::size_t find(const Key& key) const {
        const std::size_t mask = cells_.size() - 1;
        std::size_t at = key.low & mask;
        while (cells_[at].head >= 0 && cells_[at].key != key) at = (at + 1) & mask;
        return at;
    }
    void grow() {
        std::vector<Cell> old(std::max<std::size_t>(64, 2 * cells_.size()));
        old.swap(cells_);
        for (const Cell& cell : old)
            if (cell.head >= 0) cells_[find(cell.key)] = cell;
    }

    std::vector<Cell> cells_;
    std::vector<Entry> entries_;
    std::size_t states_ = 0;
};

// The candidates for one layer of the beam.
class Pool {
public:
    // A label that scores no more than this would not be kept.
    double floor() const { return floor_; }
    // The highest bound among what was let go for want of room.
    double dropped() const { return dropped_; }
    void drop(double bound) { dropped_ = std::max(dropped_, bound); }

    const Fronts& fronts() const { return fronts_; }
    std::span<const Label> labels() const { return labels_; }
    std::span<const int> load(const Label& label) const { return loads_[label.load]; }

    // Past this, add() throws Stop.
    void limit_memory(std::size_t bytes) { memory_ = bytes; }
    void limit_width(std::size_t width) { width_ = width; }
    // The label must not be dominated.
    void add(Label label, std::span<const int> load);
    // Leaves the best `width` labels that can beat the threshold.
    void trim(double threshold);
    void clear();
    std::size_t bytes() const {
        return labels_.capacity() * sizeof(Label) + loads_.bytes() + fronts_.bytes();
    }

private:
    void insert(Label label, std::span<const int> load);

    std::size_t width_ = 1, live_ = 0, memory_ = 0;
    double floor_ = -infinity, dropped_ = -infinity;
    std::vector<Label> labels_;
    Lists<int> loads_;
    Fronts fronts_;
};

}  // namespace dlbp
