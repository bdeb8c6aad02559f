// The JSON workloads on RapidJSON, which validates UTF-8 as Tenure does.
#ifdef __SSE2__
#define RAPIDJSON_SSE2
#endif

#include <cstdlib>
#include <cstring>
#include <memory>
#include <rapidjson/document.h>
#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include "engine.h"

namespace {

using namespace rapidjson;

// The fastest way: it parses a copy of the text in place, and every round uses the same memory.
int64_t json(const char *text, size_t length, const trial *run) {
  size_t pool_bytes = 4096 + 4 * sizeof(Value) * size_t(run->size);
  std::unique_ptr<char[]> copy(new char[length + 1]), pool(new char[pool_bytes]);
  StringBuffer written(nullptr, length + 1);
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    MemoryPoolAllocator<> allocator(pool.get(), pool_bytes);
    Document parsed(&allocator);
    std::memcpy(copy.get(), text, length + 1);
    REQUIRE(!parsed.ParseInsitu<kParseValidateEncodingFlag>(copy.get()).HasParseError());
    written.Clear();
    Writer<StringBuffer> writer(written);
    REQUIRE(parsed.Accept(writer));
    REQUIRE(!is_sampled(i) || std::strcmp(written.GetString(), text) == 0);
    sum += int64_t(written.GetSize());
  }
  clock_stop(run);
  return sum;
}

// The smallest way: the document has its own strings, and does not need the text.
int64_t document(const char *text, const trial *run) {
  Document parsed;
  clock_start(run);
  REQUIRE(!parsed.Parse<kParseValidateEncodingFlag>(text).HasParseError());
  clock_stop(run);
  return int64_t(parsed.Size()) * RECORD_VALUES;
}

} // namespace

int64_t engine_run(workload_id id, const trial *run) {
  REQUIRE(id == JSON || id == DOCUMENT);
  size_t length;
  char *text = json_make(run->size, &length);
  int64_t checksum = id == JSON ? json(text, length, run) : document(text, run);
  std::free(text);
  return checksum;
}
