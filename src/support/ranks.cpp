#include "slabflow/support/ranks.h"

#include <mpi.h>

#include <climits>
#include <cstdlib>
#include <mutex>

#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/launcher.h"
#include "slabflow/support/main_thread.h"

namespace slabflow::ranks {
namespace {

int world_size = 1;
int world_rank = 0;
bool started = false;

void initialise() {
  int provided = 0;
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided) != MPI_SUCCESS)
    throw RunError("MPI could not be started");
  started = true;
}

/// A lone process needs neither a daemon nor a network. In a Slurm step, Open MPI would take it for
/// one of srun's ranks, and abort for want of PMI.
void initialise_alone() {
  const launcher::HiddenSlurm hidden;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  initialise();
}

int message_size(std::size_t size) {
  if (size > INT_MAX) throw RunError("a message between ranks exceeds 2 GB; use more ranks");
  return static_cast<int>(size);
}

void reduce(double* values, std::size_t size, MPI_Op operation) {
  if (world_size > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, message_size(size), MPI_DOUBLE, operation, MPI_COMM_WORLD);
}

}  // namespace

void start() {
  if (started || !launcher::offers_mpi()) return;
  initialise();
  MPI_Comm_size(MPI_COMM_WORLD, &world_size);
  MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
}

void require_mpi() {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (!started) main_thread::call(initialise_alone);
}

void finish() {
  if (started) MPI_Finalize();
  started = false;
}

void abort(int status) {
  if (world_size > 1) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

int count() { return world_size; }
int self() { return world_rank; }

void barrier() {
  if (world_size > 1) MPI_Barrier(MPI_COMM_WORLD);
}

void sum(double* values, std::size_t size) { reduce(values, size, MPI_SUM); }
void max(double* values, std::size_t size) { reduce(values, size, MPI_MAX); }

double sum(double value) {
  sum(&value, 1);
  return value;
}

double max(double value) {
  max(&value, 1);
  return value;
}

std::vector<std::string> all_gather(const std::string& bytes) {
  if (world_size == 1) return {bytes};
  const int size = message_size(bytes.size());
  std::vector<int> sizes(world_size);
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<int> offsets(world_size + 1);
  for (int r = 0; r < world_size; ++r)
    offsets[r + 1] = message_size(std::size_t(offsets[r]) + sizes[r]);
  std::string all(offsets.back(), '\0');
  MPI_Allgatherv(bytes.data(), size, MPI_BYTE, all.data(), sizes.data(), offsets.data(), MPI_BYTE,
                 MPI_COMM_WORLD);
  std::vector<std::string> parts(world_size);
  for (int r = 0; r < world_size; ++r) parts[r] = all.substr(offsets[r], sizes[r]);
  return parts;
}

std::vector<std::string> exchange(std::vector<std::string> outgoing) {
  SLABFLOW_ASSERT(static_cast<int>(outgoing.size()) == world_size);
  if (world_size == 1) return outgoing;
  std::vector<int> sent(world_size);
  std::vector<int> received(world_size);
  for (int r = 0; r < world_size; ++r) sent[r] = message_size(outgoing[r].size());
  MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, MPI_COMM_WORLD);

  std::vector<std::string> incoming(world_size);
  std::vector<MPI_Request> requests(2 * std::size_t(world_size), MPI_REQUEST_NULL);
  for (int r = 0; r < world_size; ++r) {
    incoming[r].resize(received[r]);
    if (received[r] > 0)
      MPI_Irecv(incoming[r].data(), received[r], MPI_BYTE, r, 0, MPI_COMM_WORLD, &requests[r]);
    if (sent[r] > 0)
      MPI_Isend(outgoing[r].data(), sent[r], MPI_BYTE, r, 0, MPI_COMM_WORLD,
                &requests[world_size + r]);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

}  // namespace slabflow::ranks
