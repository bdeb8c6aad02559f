/* Part of tenure.hpp: the host's own objects.
 *
 *   struct Node : tn::Tracked<Node> {
 *     tn::Ref<Node> parent;
 *     std::vector<tn::Ref<Node>> children;
 *     tn::Value listener;
 *     auto members() { return std::tie(parent, children, listener); }
 *   };
 *
 *   tn::Type<Node> nodes(heap, "Node");
 *   tn::Ref<Node> root = nodes.make(); */
#ifndef TENURE_TRACKED_HPP
#define TENURE_TRACKED_HPP

#include "heap.hpp"
#include "members.hpp"
#include <functional>
#include <new>

namespace tn {

template <class T> class Type;

/* The base of a class T that counts its references and can be in no cycle. The last release
 * destroys the object, on the thread that makes it. A class that derives from T in turn needs T's
 * destructor to be virtual. Destructors must not throw. */
template <class T> class Counted {
public:
  /* Any thread. Ref calls these two; they are public for C code and other smart pointers. */
  void add_ref() const noexcept { tn_count_add(&count_, 1); }
  void release() const noexcept {
    if (tn_count_add(&count_, -1) == 0)
      delete identity();
  }

  /* The number of references, with the collector's. */
  uint32_t ref_count() const noexcept { return tn_count_get(&count_); }

  /* The address by which the heap knows this object, as for tn_visit_host. */
  T *identity() const noexcept { return static_cast<T *>(const_cast<Counted *>(this)); }

protected:
  /* The count starts at one, so a constructor may make and drop Refs to its own object. A copy of
   * an object has a count of its own. */
  Counted() noexcept { tn_count_init(&count_); }
  Counted(const Counted &) noexcept : Counted() {}
  Counted &operator=(const Counted &) noexcept { return *this; }
  ~Counted() = default;

private:
  template <class> friend class Ref;
  template <class> friend class Type;

  mutable tn_count count_;
};

/* The base of a class T whose objects can form cycles. T declares, in public,
 *
 *   auto members() { return std::tie(...); }
 *
 * with each member that owns a Value or a Ref; members.hpp says which types serve. A subclass with
 * more of them returns std::tuple_cat(T::members(), std::tie(...)), and has a Type of its own.
 *
 * The collector holds a reference, so an object is destroyed by a collection, on the collector's
 * thread, and never by the host's last release. Its members may have been emptied by then.
 *
 * The collector notices the move of a Ref, but not that of a Value. To take a Value out of an
 * object while a collection may be under way, copy it and reset the source.
 *
 * The collector may read the members during any call into the heap. Destroying a Value is one, so
 * swap a container of Values out before you clear it, or hold a GcLock. If one thread changes the
 * members while another collects, it must hold the heap's Lock, or else T also declares
 *
 *   std::mutex &members_lock();   // or anything else with lock() and unlock()
 *
 * which the collector takes to read them. While you hold that, Refs may be copied and dropped, but
 * Values only moved and swapped, and Type::make must wait. */
template <class T> class Tracked : public Counted<T> {
protected:
  Tracked() noexcept = default;
};

/* A counted pointer to a Counted or Tracked object. As with std::shared_ptr, threads may share the
 * object freely, but not one Ref that is being changed. */
template <class T> class Ref {
  template <class U> using IfDerived = std::enable_if_t<std::is_convertible_v<U *, T *>>;

public:
  /* Null. */
  Ref() noexcept = default;
  Ref(std::nullptr_t) noexcept {}

  /* Adds a reference to an object that is alive, such as `this`. */
  explicit Ref(T *object) noexcept : object_(object) {
    if (object)
      detail::counted(object)->add_ref();
  }

  /* Takes over a reference that is already counted. */
  static Ref adopt(T *object) noexcept {
    Ref ref;
    ref.object_ = object;
    return ref;
  }

  Ref(const Ref &other) noexcept : Ref(other.get()) {}
  Ref(Ref &&other) noexcept : object_(other.detach()) {}
  template <class U, class = IfDerived<U>> Ref(const Ref<U> &other) noexcept : Ref(other.get()) {}
  template <class U, class = IfDerived<U>> Ref(Ref<U> &&other) noexcept : object_(other.detach()) {}

  /* The old object is released last, so it may be the one that holds `other`. */
  Ref &operator=(Ref other) noexcept {
    swap(other);
    return *this;
  }

  ~Ref() { reset(); }

  /* Drops the reference, and becomes null. */
  void reset() noexcept {
    if (T *object = std::exchange(object_, nullptr))
      detail::counted(object)->release();
  }

  /* Hands the reference to the caller, and becomes null. A move clears the collector's flag, as a
   * copy does: a round in progress could otherwise count the reference in two holders. */
  [[nodiscard]] T *detach() noexcept {
    if (object_) {
      tn_count *count = &detail::counted(object_)->count_;
      if (tn_count_get_flag(count))
        tn_count_add(count, 0);
    }
    return std::exchange(object_, nullptr);
  }

  void swap(Ref &other) noexcept {
    T *mine = detach();
    object_ = other.detach();
    other.object_ = mine;
  }

  T *get() const noexcept { return object_; }
  T &operator*() const noexcept { return *object_; }
  T *operator->() const noexcept { return object_; }
  explicit operator bool() const noexcept { return object_ != nullptr; }

  /* By address. */
  friend bool operator==(const Ref &a, const Ref &b) noexcept { return a.object_ == b.object_; }
  friend bool operator!=(const Ref &a, const Ref &b) noexcept { return a.object_ != b.object_; }
  friend bool operator<(const Ref &a, const Ref &b) noexcept {
    return std::less<T *>()(a.object_, b.object_);
  }

private:
  T *object_ = nullptr;
};

namespace detail {

template <class T> using LockOf = decltype(std::declval<T &>().members_lock());

} // namespace detail

/* A Counted or Tracked class as a registered type of one heap, and the maker of its objects. It is
 * cheap to copy, and lasts as long as the heap. */
template <class T> class Type {
public:
  /* Registers T under a name that is unique in the heap. After a misuse the Type is false. */
  TN_DETAIL_INLINE Type(tn_heap *heap, const char *name) noexcept : heap_(heap) {
    tn_behaviours table = behaviours(name);
    type_ = tn_type_register(heap, &table);
  }

  explicit operator bool() const noexcept { return type_ != nullptr; }

  /* The type, for C calls. They know an object by its identity(). */
  const tn_type *raw() const noexcept { return type_; }

  /* Constructs a T, and only then tells the collector of it. Null if there is no memory or the Type
   * is false. An exception from the constructor reaches the caller. Any thread. */
  template <class... A> [[nodiscard]] TN_DETAIL_INLINE Ref<T> make(A &&...arguments) const {
    Ref<T> made =
        Ref<T>::adopt(type_ ? new (std::nothrow) T(std::forward<A>(arguments)...) : nullptr);
    if constexpr (is_tracked())
      if (made && !tn_gc_notify(heap_, type_, detail::counted(made.get())->identity()))
        made.reset();
    return made;
  }

  /* tn_host: the object as a value. A null Ref gives null. */
  TN_DETAIL_INLINE Value wrap(const Ref<T> &object) const noexcept {
    return Value::adopt(heap_,
                        object ? tn_host(heap_, type_, detail::counted(object.get())->identity())
                               : tn_null(heap_));
  }

  /* tn_host_get: the object in a value that this very Type wrapped, and otherwise null. */
  TN_DETAIL_INLINE Ref<T> unwrap(const Handle &value) const noexcept {
    return Ref<T>(object_at(tn_host_get(heap_, value.raw(), type_)));
  }

private:
  /* Functions, not aliases, so that T may be incomplete where a Type<T> is a member. */
  template <class Root> static Counted<Root> *base_of(Counted<Root> *object) noexcept {
    static_assert(std::is_same_v<Root, T> || std::has_virtual_destructor_v<Root>,
                  "a subclass is destroyed through its base, whose destructor must be virtual");
    return object;
  }
  static T *object_at(void *identity) noexcept {
    return static_cast<T *>(
        static_cast<decltype(base_of(std::declval<T *>())->identity())>(identity));
  }
  static tn_count *count_at(void *identity) noexcept {
    return &base_of(object_at(identity))->count_;
  }
  static constexpr bool is_tracked() noexcept {
    using Root = std::remove_pointer_t<decltype(base_of(std::declval<T *>())->identity())>;
    return std::is_base_of_v<Tracked<Root>, T>;
  }

  static void enum_refs(void *identity, tn_visitor *visitor) noexcept {
    T &object = *object_at(identity);
    if constexpr (detail::allows<T, detail::LockOf>)
      object.members_lock().lock();
    detail::visit(object, visitor);
    if constexpr (detail::allows<T, detail::LockOf>)
      object.members_lock().unlock();
  }

  static tn_behaviours behaviours(const char *name) noexcept {
    static_assert(is_tracked() == detail::allows<T, detail::MembersOf>,
                  "a Tracked class needs a public members(), and a Counted one has no use for it");
    tn_behaviours table = {};
    table.size = sizeof table;
    table.name = name;
    table.add_ref = [](void *object) noexcept { tn_count_add(count_at(object), 1); };
    table.release = [](void *object) noexcept { base_of(object_at(object))->release(); };
    if constexpr (is_tracked()) {
      table.flags = TN_TYPE_GC;
      table.get_ref_count = [](void *object) noexcept { return tn_count_get(count_at(object)); };
      table.set_gc_flag = [](void *object) noexcept { tn_count_set_flag(count_at(object)); };
      table.get_gc_flag = [](void *object) noexcept { return tn_count_get_flag(count_at(object)); };
      table.enum_refs = enum_refs;
      table.release_refs = [](void *object, tn_heap *) noexcept {
        detail::let_go(*object_at(object));
      };
    }
    return table;
  }

  tn_heap *heap_;
  const tn_type *type_;
};

} // namespace tn

#endif
