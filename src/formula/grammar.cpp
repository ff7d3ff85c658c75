#include <boost/spirit/home/x3.hpp>
#include <functional>

#include "slabflow/formula/builder.h"
#include "slabflow/formula/formula.h"

namespace slabflow::formula {
namespace {

namespace x3 = boost::spirit::x3;

// The grammar never backs out of an action: where it cannot go on, the last alternative throws.

/// An action that calls `function` with the builder and the position reached.
template <typename Function>
auto action(Function function) {
  return [function](const auto& context) {
    function(x3::get<Builder>(context).get(), x3::_where(context).begin());
  };
}

/// An action for x3::raw that hands the matched text to the builder.
auto with_text(void (Builder::*member)(std::string_view)) {
  return [member](const auto& context) {
    const auto& range = x3::_attr(context);
    std::invoke(member, x3::get<Builder>(context).get(),
                std::string_view(range.begin(), range.size()));
  };
}

auto emit(Op op) {
  return action([op](Builder& builder, const char* at) { builder.operation(op, at); });
}

auto emit_swapped(Op op) {
  return action([op](Builder& builder, const char* at) {
    builder.swap_operands();
    builder.operation(op, at);
  });
}

auto close_with(char closer) {
  return x3::lit(closer) | x3::eps[action([closer](Builder& builder, const char* at) {
           builder.text().fail_after_value(at, closer);
         })];
}

/// Every recursion of the grammar passes through here, which bounds the stack.
template <typename Parser>
auto nested(const Parser& parser) {
  return x3::eps[action([](Builder& builder, const char* at) { builder.descend(at); })] >>
         parser[action([](Builder& builder, const char*) { builder.ascend(); })];
}

const auto comma = action([](Builder& builder, const char* at) { builder.comma(at - 1); });
const auto end_call = action([](Builder& builder, const char*) { builder.end_call(); });
const auto no_value =
    action([](Builder& builder, const char* at) { builder.text().fail_before_value(at); });
const auto chained = action([](Builder& builder, const char* at) {
  builder.text().fail(at, "a chain of comparisons", "write a < x && x < b");
});

const x3::rule<class Expression> expression;
const x3::rule<class Conjunction> conjunction;
const x3::rule<class Negation> negation;
const x3::rule<class Comparison> comparison;
const x3::rule<class Sum> sum;
const x3::rule<class Product> product;
const x3::rule<class Factor> factor;
const x3::rule<class Primary> primary;

// Ranges, since the classes of characters depend on the locale.
const auto digit = x3::char_('0', '9');
const auto letter = x3::char_('a', 'z') | x3::char_('A', 'Z') | '_';
const auto word = x3::raw[x3::lexeme[letter >> *(letter | digit)]];
const auto mantissa = (+digit >> -('.' >> *digit)) | ('.' >> +digit);
const auto exponent = (x3::lit('e') | 'E' | 'd' | 'D') >> -(x3::lit('+') | '-') >> +digit;
const auto number = x3::raw[x3::lexeme[mantissa >> -exponent]];

auto keyword(const char* text) { return x3::lexeme[x3::lit(text) >> !(letter | digit)]; }

const auto negates_comparison = [](const auto& context) {
  x3::_pass(context) =
      x3::get<Builder>(context).get().negates_comparison(x3::_where(context).begin());
};

const auto is_built_in = [](const auto& context) {
  x3::_pass(context) = !x3::get<Builder>(context).get().is_defined("in");
};

/// Up to the closing bracket; brackets in quotes belong to the name.
const auto region_name =
    x3::raw[x3::lexeme[-(('"' >> *~x3::char_('"') >> '"') | ('\'' >> *~x3::char_('\'') >> '\'')) >>
                       *~x3::char_(')')]];

// clang-format off
const auto expression_def =
    conjunction >> *(("||" | keyword("or")) >> conjunction[emit(Op::logical_or)])
    >> -('?' >> nested(expression >> close_with(':') >> expression)[emit(Op::select)]);

const auto conjunction_def = negation >> *(("&&" | keyword("and")) >> negation[emit(Op::logical_and)]);

const auto negation_def =
    (keyword("not")[negates_comparison] >> nested(negation)[emit(Op::logical_not)]) | comparison;

const auto comparison_def =
    sum >> -((("<=" >> sum[emit(Op::less_equal)])
            | (">=" >> sum[emit_swapped(Op::less_equal)])
            | ("==" >> sum[emit(Op::equal)])
            | ("!=" >> sum[emit(Op::not_equal)])
            | ('<' >> sum[emit(Op::less)])
            | ('>' >> sum[emit_swapped(Op::less)]))
             >> -(&(x3::lit('<') | '>' | "==" | "!=") >> x3::eps[chained]));

const auto sum_def =
    product >> *(('+' >> product[emit(Op::add)]) | ('-' >> product[emit(Op::subtract)]));

const auto product_def =
    factor >> *(('*' >> factor[emit(Op::multiply)]) | ('/' >> factor[emit(Op::divide)]));

const auto factor_def =
      ('-' >> nested(factor)[emit(Op::negate)])
    | ('!' >> nested(factor)[emit(Op::logical_not)])
    | ('+' >> nested(factor))
    | (primary >> -((x3::lit('^') | "**") >> nested(factor)[emit(Op::pow)]));

const auto primary_def =
      number[with_text(&Builder::number)]
    | (keyword("in")[is_built_in] >> '(' >> region_name[with_text(&Builder::region)]
       >> close_with(')'))
    | (&(word >> '(') >> word[with_text(&Builder::begin_call)] >> '('
       >> nested(expression % x3::lit(',')[comma]) >> close_with(')')[end_call])
    | word[with_text(&Builder::name)]
    | ('(' >> nested(expression) >> close_with(')'))
    | x3::eps[no_value];
// clang-format on

BOOST_SPIRIT_DEFINE(expression, conjunction, negation, comparison, sum, product, factor, primary)

}  // namespace

Formula parse(const std::string& text, const Definitions& definitions) {
  return parse(text, definitions, {});
}

Formula parse(const std::string& text, const Definitions& definitions, const Tables& tables) {
  const SourceText source(text);
  Builder builder(source, definitions, tables);
  const char* position = source.begin();
  x3::phrase_parse(position, source.end(), x3::with<Builder>(std::ref(builder))[expression],
                   x3::lit(' '));
  if (position != source.end()) source.fail_after_value(position, 0);
  return builder.result();
}

}  // namespace slabflow::formula
