/* tenure.hpp with several threads. */
/* variants: linked check tsan */
#include "check.h"
#include <atomic>
#include <mutex>
#include <tenure.hpp>
#include <thread>

static std::atomic<int> alive;

struct Link : tn::Tracked<Link> {
  std::mutex mutex;
  tn::Ref<Link> next;

  Link() { alive++; }
  ~Link() { alive--; }
  auto members() { return std::tie(next); }
  std::mutex &members_lock() { return mutex; }

  tn::Ref<Link> exchange(tn::Ref<Link> other) {
    std::lock_guard<std::mutex> guard(mutex);
    return std::exchange(next, std::move(other));
  }
};

/* A ring that was broken while a thread held it shows as a null `next`. */
static void rings_made_on_other_threads_are_whole_until_dropped(tn_heap *heap) {
  tn::Type<Link> links(heap, "Link");
  tn::Ref<Link> mailbox = links.make();
  std::atomic<int> working = 2;
  auto work = [&] {
    for (int i = 0; i < 3000; i++) {
      tn::Ref<Link> a = links.make(), b = links.make();
      b->exchange(a);
      a->exchange(std::move(b));
      if (tn::Ref<Link> received = mailbox->exchange(std::move(a))) {
        tn::Ref<Link> other = received->exchange(nullptr);
        CHECK(other && other->exchange(received) == received);
        received->exchange(std::move(other));
      }
    }
    working--;
  };
  std::thread first(work), second(work);
  while (working)
    tn::HeapView(heap).step(std::chrono::microseconds(50));
  first.join();
  second.join();
  tn_gc_collect(heap);
  CHECK_EQ(alive, 3);
}

static void a_lock_lets_threads_share_a_heap(tn_heap *heap) {
  tn::Value shared = tn::HeapView(heap).json_parse(R"({"count":0})");
  auto work = [&] {
    for (int i = 0; i < 500; i++) {
      tn::Lock lock(heap);
      CHECK(shared.set("count", shared.get("count").as_int() + 1).ok());
    }
  };
  std::thread first(work), second(work);
  first.join();
  second.join();
  CHECK_EQ(shared.get("count").as_int(), 1000);
}

int main() {
  RUN(rings_made_on_other_threads_are_whole_until_dropped);
  RUN(a_lock_lets_threads_share_a_heap);
}
