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

  /// `make` returns a shared_ptr, and runs once however many threads ask.
  template <typename Make>
  std::shared_ptr<Value> get(const Key& key, double size, const Make& make) {
    const std::shared_ptr<Entry> entry = touch(key, size);
    entry->once.run([&] { entry->value = make(); });
    return entry->value;
  }

  void clear() {
    const std::lock_guard lock(mutex_);
    places_.clear();
    recent_.clear();
    size_ = 0;
  }

 private:
  struct Entry {
    Key key;
    double size = 0;
    threads::Once once;
    std::shared_ptr<Value> value;
  };
  using Entries = std::list<std::shared_ptr<Entry>>;

  std::shared_ptr<Entry> touch(const Key& key, double size) {
    Entries dropped;  // freed after the lock is released
    const std::lock_guard lock(mutex_);
    if (const auto place = places_.find(key); place != places_.end()) {
      recent_.splice(recent_.begin(), recent_, place->second);
      return recent_.front();
    }
    recent_.push_front(std::make_shared<Entry>());
    recent_.front()->key = key;
    recent_.front()->size = size;
    places_[key] = recent_.begin();
    size_ += size;
    while (size_ > capacity_ && recent_.size() > 1) {
      size_ -= recent_.back()->size;
      places_.erase(recent_.back()->key);
      dropped.splice(dropped.end(), recent_, std::prev(recent_.end()));
    }
    return recent_.front();
  }

  double capacity_;
  double size_ = 0;
  std::mutex mutex_;
  Entries recent_;
  std::map<Key, typename Entries::iterator> places_;
};

}  // namespace slabflow
