#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "slabflow/formula/node.h"
#include "slabflow/formula/source_text.h"

namespace slabflow::formula {

/// Gives meaning to what the grammar recognises, on a stack of values, and enforces the limits.
/// All views and pointers lie in the text.
class Builder {
 public:
  Builder(const SourceText& text, const Definitions& definitions, const Tables& tables)
      : text_(text), definitions_(definitions), tables_(tables) {}

  const SourceText& text() const { return text_; }

  void number(std::string_view digits);
  void name(std::string_view word);
  /// Replaces the operands on top of the stack by the result.
  void operation(Op op, const char* at);
  void swap_operands();

  /// Whether the word `not` that ends here is the operator, as in `not (x - 1)^2 < 1`. It is the
  /// function in `not(x < 1) * 5`, and a name where it is defined.
  bool negates_comparison(const char* after_not) const;

  /// Whether the word is one of the case's own, which hides some that are built in.
  bool is_defined(const std::string& word) const;
  /// The NAME of `in(NAME)`, with any quotes.
  void region(std::string_view typed);

  void begin_call(std::string_view word);
  void comma(const char* at);
  void end_call();

  /// Enters and leaves a level of nesting.
  void descend(const char* at);
  void ascend() { --depth_; }

  Formula result() const;

 private:
  struct Call {
    std::string_view word;
    std::vector<const char*> commas;
  };

  Formula pop();
  void end_table_call(const Call& call, const std::shared_ptr<const Table>& table);
  void check_size(const char* at) const;
  void reach(unsigned nesting, const char* at);
  [[noreturn]] void fail_unknown(std::string_view word, bool called) const;

  const SourceText& text_;
  const Definitions& definitions_;
  const Tables& tables_;
  std::vector<Formula> values_;
  std::vector<Call> calls_;
  unsigned depth_ = 0;
  unsigned deepest_ = 0;
};

}  // namespace slabflow::formula
