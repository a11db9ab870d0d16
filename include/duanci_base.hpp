// Errors, results and handles, on which the C++ classes are built.
//
// It is a part of duanci.hpp, whose rules hold here too.

#ifndef DUANCI_BASE_HPP
#define DUANCI_BASE_HPP

#include "duanci.h"

#include <cstddef>
#include <cstdlib>
#include <exception>
#include <iterator>
#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace duanci {

// A DUANCI_ERROR_ status, with a message that names the cause.
class Error : public std::exception {
public:
    Error(duanci_status status, std::string message) : status_(status), message_(std::move(message)) {}
    duanci_status status() const noexcept { return status_; }
    const char *what() const noexcept override { return message_.c_str(); }

private:
    duanci_status status_;
    std::string message_;
};

namespace detail {
[[noreturn]] inline void raise([[maybe_unused]] const Error &error) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
    throw error;
#else
    std::abort();
#endif
}
} // namespace detail

// A value or an Error. Result<> is for calls that give no value.
template <class T = std::monostate> class [[nodiscard]] Result {
public:
    Result(T value) : state_(std::move(value)) {}
    Result(Error error) : state_(std::move(error)) {}

    explicit operator bool() const noexcept { return state_.index() == 0; }
    duanci_status status() const noexcept { return *this ? DUANCI_OK : error().status(); }
    // Only for a result that failed.
    const Error &error() const noexcept { return *std::get_if<1>(&state_); }

    T &value() & { return check(), *std::get_if<0>(&state_); }
    const T &value() const & { return check(), *std::get_if<0>(&state_); }
    // By value, so that a range-for over a temporary's value() does not dangle.
    T value() && { return std::move(value()); }
    T &operator*() & { return value(); }
    const T &operator*() const & { return value(); }
    T operator*() && { return std::move(value()); }
    T *operator->() { return &value(); }
    const T *operator->() const { return &value(); }

private:
    void check() const {
        if (!*this) detail::raise(error());
    }
    std::variant<T, Error> state_;
};

namespace detail {

// Holds a copy of a small view, so it outlives the view that it came from.
template <class View, class Value> class Iterator {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Value;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Value;

    Iterator() = default;
    Iterator(View view, std::size_t index) : view_(view), index_(index) {}
    Value operator*() const { return view_[index_]; }
    Iterator &operator++() { return ++index_, *this; }
    Iterator operator++(int) { return Iterator(view_, index_++); }
    bool operator==(const Iterator &other) const { return index_ == other.index_; }
    bool operator!=(const Iterator &other) const { return index_ != other.index_; }

private:
    View view_{};
    std::size_t index_ = 0;
};

template <class T, void (*Free)(T *)> class Handle {
public:
    // Takes ownership.
    explicit Handle(T *pointer) noexcept : pointer_(pointer) {}
    // For calls of the C API.
    T *get() const noexcept { return pointer_.get(); }

private:
    struct Deleter {
        void operator()(T *pointer) const noexcept { Free(pointer); }
    };
    std::unique_ptr<T, Deleter> pointer_;
};

// Calls a C function whose last parameter is `duanci_error **`.
template <class Function, class... Arguments> Result<> call(Function function, Arguments... arguments) {
    duanci_error *error = nullptr;
    duanci_status status = function(arguments..., &error);
    Handle<duanci_error, duanci_error_free> owner(error);
    if (status != DUANCI_OK) return Error(status, duanci_error_message(error));
    return std::monostate();
}

// Calls one whose last two receive a new handle and an error.
template <class Wrapper, class Function, class... Arguments>
Result<Wrapper> make(Function function, Arguments... arguments) {
    decltype(std::declval<Wrapper>().get()) pointer = nullptr;
    if (Result<> made = call(function, arguments..., &pointer); !made) return made.error();
    return Wrapper(pointer);
}

inline const char *or_null(const std::string &text) { return text.empty() ? nullptr : text.c_str(); }

inline std::vector<const char *> c_strings(const std::vector<std::string> &texts) {
    std::vector<const char *> pointers;
    for (const std::string &text : texts) pointers.push_back(text.c_str());
    return pointers;
}

} // namespace detail

} // namespace duanci

#endif // DUANCI_BASE_HPP
