#pragma once

#include <string>
#include <string_view>

namespace slabflow::formula {

/// The text of a formula, and the errors that point into it.
class SourceText {
 public:
  /// Replaces typographic minus signs and spaces by plain ones.
  explicit SourceText(const std::string& typed);

  const char* begin() const { return text_.data(); }
  const char* end() const { return text_.data() + text_.size(); }

  bool starts_bracket(const char* at) const { return *skip_spaces(at) == '('; }
  /// Whether the sum that starts here is compared with something.
  bool starts_comparison(const char* at) const;

  /// Throws a SyntaxError: `cause at character N of "text"; remedy`.
  [[noreturn]] void fail(const char* at, const std::string& cause, const std::string& remedy) const;
  /// Says why there is no value at `at`, where one must start.
  [[noreturn]] void fail_before_value(const char* at) const;
  /// Says why the text cannot go on at `at` after a value. `closer` may follow; 0 is the end.
  [[noreturn]] void fail_after_value(const char* at, char closer) const;
  /// Fails if the comma at `at` stands between two digits.
  void refuse_decimal_comma(const char* at) const;

 private:
  const char* skip_spaces(const char* at) const;
  void refuse_foreign_character(const char* at) const;

  std::string text_;
};

/// `word` in quotes, cut short if it is long.
std::string quoted(std::string_view word);

}  // namespace slabflow::formula
