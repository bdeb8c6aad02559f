/* Part of tenure.hpp: range-for over containers.
 *
 * A loop makes as many laps as the container had items at its start, and reads each when it gets
 * there; one that has gone by then is undefined. If the container is an exception, or cannot be
 * converted, there is one lap, whose item is the exception. A temporary container is kept alive. */
#ifndef TENURE_RANGE_HPP
#define TENURE_RANGE_HPP

#include "value.hpp"

namespace tn {

/* A key and its value, made for `auto [key, value]`. */
struct Entry {
  Value key, value;

  Entry() noexcept = default;
  Entry(Value &&its_key, Value &&its_value) noexcept
      : key(std::move(its_key)), value(std::move(its_value)) {}
  TN_DETAIL_INLINE Entry(const Entry &) = default;
  Entry(Entry &&) = default;
  TN_DETAIL_INLINE Entry &operator=(const Entry &) = default;
  TN_DETAIL_INLINE Entry &operator=(Entry &&) = default;
  TN_DETAIL_INLINE ~Entry() {}
};

namespace detail {

/* A Reader that fails to count says 1, and then fails again to read that item. */
struct ArrayReader {
  TN_DETAIL_INLINE size_t count(const Handle &array) noexcept {
    size_t length = array.array_length();
    return length ? length : !array.ok();
  }
  TN_DETAIL_INLINE Value read(const Handle &array, size_t index) const noexcept {
    return array.array_get(index);
  }
};

struct ListReader {
  TN_DETAIL_INLINE size_t count(const Handle &list) noexcept {
    size_t length = 0;
    return list.list_length(length).ok() ? length : 1;
  }
  TN_DETAIL_INLINE Value read(const Handle &list, size_t index) const noexcept {
    return list.list_get(index);
  }
};

struct DictReader {
  TN_DETAIL_INLINE size_t count(const Handle &dict) noexcept {
    size_t length = 0;
    return dict.dict_length(length).ok() ? length : 1;
  }
  TN_DETAIL_INLINE Entry read(const Handle &dict, size_t index) const noexcept {
    tn_heap *heap = dict.heap();
    return {Value::adopt(heap, tn_dict_key_at(heap, dict.raw(), index)),
            Value::adopt(heap, tn_dict_value_at(heap, dict.raw(), index))};
  }
};

struct PropertyReader {
  Value keys;

  TN_DETAIL_INLINE ~PropertyReader() {}
  TN_DETAIL_INLINE size_t count(const Handle &object) noexcept {
    keys = object.keys();
    return ArrayReader().count(keys);
  }
  TN_DETAIL_INLINE Entry read(const Handle &object, size_t index) const noexcept {
    Value key = keys.array_get(index), value = object.get(key);
    return {std::move(key), std::move(value)};
  }
};

/* Container is a C++ reference for a variable, so the loop follows a mutator's replacement. */
template <class Reader, class Container> class Range {
public:
  using Item = decltype(std::declval<Reader>().read(std::declval<View>(), 0));

  /* It holds the item, so a loop variable that is a View lasts its lap, and a Value is moved. */
  struct Iterator {
    const Range *range;
    size_t index;
    Item item;

    TN_DETAIL_INLINE ~Iterator() {}
    TN_DETAIL_INLINE Item &&operator*() noexcept {
      item = range->reader_.read(range->container_, index);
      return std::move(item);
    }
    TN_DETAIL_INLINE Iterator &operator++() noexcept {
      item = Item();
      index++;
      return *this;
    }
    bool operator!=(const Iterator &other) const noexcept { return index != other.index; }
  };

  TN_DETAIL_INLINE explicit Range(Container &&container) noexcept
      : container_(std::forward<Container>(container)), count_(reader_.count(container_)) {}
  Range(const Range &) = delete;
  Range &operator=(const Range &) = delete;
  TN_DETAIL_INLINE ~Range() {}

  Iterator begin() const noexcept { return {this, 0, {}}; }
  Iterator end() const noexcept { return {this, count_, {}}; }

private:
  Container container_;
  Reader reader_;
  size_t count_;
};

} // namespace detail

/* The items of an array, each a Value. */
template <class H> TN_DETAIL_INLINE auto array_items(H &&array) noexcept {
  return detail::Range<detail::ArrayReader, H>(std::forward<H>(array));
}

/* The items of a value as a list, each a Value. */
template <class H> TN_DETAIL_INLINE auto list_items(H &&list) noexcept {
  return detail::Range<detail::ListReader, H>(std::forward<H>(list));
}

/* The entries of a value as a dict, each an Entry, in insertion order. */
template <class H> TN_DETAIL_INLINE auto dict_entries(H &&dict) noexcept {
  return detail::Range<detail::DictReader, H>(std::forward<H>(dict));
}

/* The object's own properties, each an Entry, in insertion order. */
template <class H> TN_DETAIL_INLINE auto object_entries(H &&object) noexcept {
  return detail::Range<detail::PropertyReader, H>(std::forward<H>(object));
}

} // namespace tn

#endif
