/* Part of tenure.hpp: the memory of the host's objects. Nothing here is part of the API.
 *
 * A new-expression frees its memory as soon as the constructor throws, though Refs to `this` may
 * live on. So Type::make allocates and constructs in two steps, and this file picks the operators
 * that `new (std::nothrow) T` would have picked. */
#ifndef TENURE_STORAGE_HPP
#define TENURE_STORAGE_HPP

#include <cstddef>
#include <new>
#include <type_traits>

namespace tn::detail {

template <class T>
inline constexpr bool is_over_aligned = alignof(T) > __STDCPP_DEFAULT_NEW_ALIGNMENT__;

/* `Own` calls T's own operator, if it has one for these arguments. The caller supplies it, since a
 * class may have made that caller its friend. */
template <class Own, class... A>
inline constexpr bool has_new = std::is_invocable_v<Own, std::size_t, A...>;
template <class Own, class... A>
inline constexpr bool has_delete = std::is_invocable_v<Own, void *, A...>;

/* Null if there is no memory, unless the class has only an operator new that throws. */
template <class T, class Own> void *allocate([[maybe_unused]] Own own) {
  [[maybe_unused]] constexpr std::align_val_t alignment{alignof(T)};
  if constexpr (is_over_aligned<T> && has_new<Own, std::align_val_t, std::nothrow_t>)
    return own(sizeof(T), alignment, std::nothrow);
  else if constexpr (has_new<Own, std::nothrow_t>)
    return own(sizeof(T), std::nothrow);
  else if constexpr (is_over_aligned<T> && has_new<Own, std::align_val_t>)
    return own(sizeof(T), alignment);
  else if constexpr (has_new<Own>)
    return own(sizeof(T));
  else if constexpr (is_over_aligned<T>)
    return ::operator new(sizeof(T), alignment, std::nothrow);
  else
    return ::operator new(sizeof(T), std::nothrow);
}

/* Frees the memory of a T whose constructor threw. A class that has no operator delete for that
 * case gets its usual one. */
template <class T, class Own> void deallocate([[maybe_unused]] Own own, void *memory) noexcept {
  [[maybe_unused]] constexpr std::align_val_t alignment{alignof(T)};
  constexpr bool aligned = is_over_aligned<T> || !(has_delete<Own> || has_delete<Own, std::size_t>);
  if constexpr (is_over_aligned<T> && has_delete<Own, std::align_val_t, std::nothrow_t>)
    own(memory, alignment, std::nothrow);
  else if constexpr (aligned && has_delete<Own, std::align_val_t>)
    own(memory, alignment);
  else if constexpr (aligned && has_delete<Own, std::size_t, std::align_val_t>)
    own(memory, sizeof(T), alignment);
  else if constexpr (has_delete<Own, std::nothrow_t>)
    own(memory, std::nothrow);
  else if constexpr (has_delete<Own>)
    own(memory);
  else if constexpr (has_delete<Own, std::size_t>)
    own(memory, sizeof(T));
  else if constexpr (is_over_aligned<T>)
    ::operator delete(memory, alignment);
  else
    ::operator delete(memory);
}

} // namespace tn::detail

#endif
