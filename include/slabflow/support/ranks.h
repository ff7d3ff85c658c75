#pragma once

#include <cstddef>
#include <cstring>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

/// The processes of one run. Without an MPI launcher there is one, MPI is not started, and the
/// collective calls return at once on any thread. With several, only the main thread may call them.
namespace slabflow::ranks {

/// Starts MPI if a launcher started this process. Call once, first thing in main.
void start();
/// Starts MPI in a lone process, for a library that needs it.
void require_mpi();
void finish();
/// Ends every rank with `status`, for a failure that the other ranks know nothing about.
[[noreturn]] void abort(int status);

int count();
int self();
inline bool is_first() { return self() == 0; }

void barrier();
void sum(double* values, std::size_t size);
void max(double* values, std::size_t size);
double sum(double value);
double max(double value);
inline double min(double value) { return -max(-value); }
inline bool any(bool flag) { return max(flag ? 1. : 0.) > 0; }
inline void sum(std::vector<double>& values) { sum(values.data(), values.size()); }

/// Every rank's bytes, in rank order, on every rank.
std::vector<std::string> all_gather(const std::string& bytes);
/// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
std::vector<std::string> exchange(std::vector<std::string> outgoing);

template <typename Record>
void append_bytes(std::string& bytes, const Record* records, std::size_t size = 1) {
  static_assert(std::is_trivially_copyable_v<Record>);
  bytes.append(reinterpret_cast<const char*>(records), size * sizeof(Record));
}

template <typename Record>
std::vector<Record> from_bytes(const std::string& bytes) {
  static_assert(std::is_trivially_copyable_v<Record>);
  std::vector<Record> records(bytes.size() / sizeof(Record));
  if (!bytes.empty()) std::memcpy(static_cast<void*>(records.data()), bytes.data(), bytes.size());
  return records;
}

/// A list of records for each rank.
template <typename Record>
using Mail = std::vector<std::vector<Record>>;

template <typename Record>
std::string to_bytes(const std::vector<Record>& records) {
  std::string bytes;
  append_bytes(bytes, records.data(), records.size());
  return bytes;
}

template <typename Record>
Mail<Record> from_bytes(const std::vector<std::string>& messages) {
  Mail<Record> mail;
  for (const std::string& bytes : messages) mail.push_back(from_bytes<Record>(bytes));
  return mail;
}

template <typename Record>
Mail<Record> all_gather(const std::vector<Record>& records) {
  return from_bytes<Record>(all_gather(to_bytes(records)));
}

template <typename Record>
Mail<Record> exchange(Mail<Record> outgoing) {
  std::vector<std::string> messages;
  for (std::vector<Record>& records : outgoing)
    messages.push_back(to_bytes(std::exchange(records, {})));
  return from_bytes<Record>(exchange(std::move(messages)));
}

/// All records, in the order of their ranks.
template <typename Record>
std::vector<Record> joined(const Mail<Record>& mail) {
  std::vector<Record> all;
  for (const std::vector<Record>& records : mail)
    all.insert(all.end(), records.begin(), records.end());
  return all;
}

}  // namespace slabflow::ranks
