#include "slabflow/support/suggest.h"

#include <gtest/gtest.h>

namespace slabflow {
namespace {

TEST(Nearest, ForgivesSlipsButNotOtherWords) {
  const std::vector<std::string> names{"Diffusion", "Reaction", "sinh", "sin", "x"};
  EXPECT_EQ(nearest("difusion", names), "Diffusion");
  EXPECT_EQ(nearest("REACTION", names), "Reaction");
  EXPECT_EQ(nearest("sni", names), "sin");
  EXPECT_EQ(nearest("Viscosity", names), std::nullopt);
  EXPECT_EQ(nearest("q", names), std::nullopt);
  EXPECT_EQ(nearest("", names), std::nullopt);
}

}  // namespace
}  // namespace slabflow
