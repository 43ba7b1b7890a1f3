#include "labels.hpp"

#include <utility>

namespace dlbp {

void Pool::insert(Label label, std::span<const int> load) {
    fronts_.add(label.key, label.profit, label.risk, [&](int beaten) {
        labels_[beaten].score = -infinity;
        --live_;
    });
    label.load = static_cast<int>(loads_.size());
    loads_.add(load);
    labels_.push_back(label);
    ++live_;
}

void Pool::add(Label label, std::span<const int> load) {
    if (label.score <= floor_) return drop(label.bound);
    // Growing or trimming copies the pool.
    if (5 * bytes() > 2 * memory_) throw Stop{Ending::memory};
    insert(label, load);
    if (live_ >= 2 * width_ || labels_.size() >= 3 * live_ + 4096) trim(-infinity);
}

void Pool::trim(double threshold) {
    std::vector<Label> kept = std::exchange(labels_, {});
    std::erase_if(kept,
                  [&](const Label& l) { return l.score == -infinity || l.bound <= threshold; });
    if (kept.size() > width_) {
        const auto cut = kept.begin() + static_cast<std::ptrdiff_t>(width_);
        std::nth_element(kept.begin(), cut - 1, kept.end(), [](const Label& a, const Label& b) {
            return a.score != b.score ? a.score > b.score : a.load < b.load;
        });
        floor_ = cut[-1].score;
        for (auto label = cut; label != kept.end(); ++label) drop(label->bound);
        kept.erase(cut, kept.end());
    }
    const Lists<int> loads = std::exchange(loads_, {});
    fronts_.clear();
    live_ = 0;
    labels_.reserve(kept.size());
    for (const Label& label : kept) insert(label, loads[label.load]);
}

void Pool::clear() {
    labels_.clear();
    loads_.clear();
    fronts_.clear();
    live_ = 0;
    floor_ = -infinity;
}

}  // namespace dlbp
