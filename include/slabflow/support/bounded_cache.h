#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "slabflow/support/threads.h"

namespace slabflow {

/// Keeps the most recently used values up to a total size, and always the latest one. Where making
/// a value is collective, its size must be the same on all ranks, so that all of them miss
/// together.
template <typename Key, typename Value>
class BoundedCache {
 public:
  explicit BoundedCache(double capacity) : capacity_(capacity) {}

  /// The place of one value. It keeps the value alive even after the cache has dropped it.
  class Entry {
   public:
    /// `make` returns a shared_ptr, and runs once however many threads ask.
    template <typename Make>
    std::shared_ptr<Value> get(const Make& make) {
      once_.run([&] { value_ = make(); });
      return value_;
    }

   private:
    threads::Once once_;
    std::shared_ptr<Value> value_;
  };

  /// The entry, and whether it is new. If it is not, another thread may be making its value.
  std::pair<std::shared_ptr<Entry>, bool> claim(const Key& key, double size) {
    Uses dropped;  // freed after the lock is released
    const std::lock_guard lock(mutex_);
    if (const auto place = places_.find(key); place != places_.end()) {
      recent_.splice(recent_.begin(), recent_, place->second);
      return {recent_.front().entry, false};
    }
    recent_.push_front({key, size, std::make_shared<Entry>()});
    places_[key] = recent_.begin();
    size_ += size;
    while (size_ > capacity_ && recent_.size() > 1) {
      size_ -= recent_.back().size;
      places_.erase(recent_.back().key);
      dropped.splice(dropped.end(), recent_, std::prev(recent_.end()));
    }
    return {recent_.front().entry, true};
  }

  template <typename Make>
  std::shared_ptr<Value> get(const Key& key, double size, const Make& make) {
    return claim(key, size).first->get(make);
  }

 private:
  struct Use {
    Key key;
    double size;
    std::shared_ptr<Entry> entry;
  };
  using Uses = std::list<Use>;

  double capacity_;
  double size_ = 0;
  std::mutex mutex_;
  Uses recent_;
  std::map<Key, typename Uses::iterator> places_;
};

}  // namespace slabflow
