#include "cases.h"

namespace slabflow::problem {
namespace {

std::vector<double> breaks(const Strings& keys) {
  return with(keys).problem.adaptivity.break_times;
}

TEST(NonlinearQuantity, IsKeptWhole) {
  const Quantity quantity = with({"Goal a/Quantity=x * u^2 + p"}).problem.goals.at(0).quantity;
  EXPECT_FALSE(quantity.is_linear);
  EXPECT_EQ(formula::with_unknowns(quantity.whole, {{0, 3.}, {3, 1.}})(2), 19);
  EXPECT_TRUE(quantity.reads_concentration() && quantity.reads_flow());
  ASSERT_EQ(quantity.terms.components.size(), 2U);
  EXPECT_TRUE(quantity.rest().is_zero() && quantity.of_concentration().is_zero());
  EXPECT_EQ(quantity.terms.key, "Goal a/Quantity");
}

TEST(NonlinearQuantity, APrescribedVelocityIsNoUnknown) {
  EXPECT_FALSE(with({"Goal/Quantity=u * vx"}).problem.goals.at(0).quantity.is_linear);
  EXPECT_TRUE(with({"Goal/Quantity=u * vx", "Flow/Model=prescribed", "Flow/Velocity=y; 0"})
                  .problem.goals.at(0)
                  .quantity.is_linear);
  EXPECT_TRUE(with({"Goal/Type=flow rate", "Goal/Boundary=top"})
                  .problem.goals.at(0)
                  .quantity.whole.is_zero());
}

TEST(NonlinearQuantity, ItsJumpsInTimeBecomeBreakTimes) {
  EXPECT_THAT(breaks({"Goal/Quantity=if(t < 0.3, u^2, u > 300 * (t > 0.6))"}),
              ElementsAre(0.3, 0.6));
  EXPECT_THAT(breaks({"Goal/Quantity=u > t"}), IsEmpty());
  EXPECT_THAT(breaks({"Goal/Quantity=u^2 * (t < 0.3)", "Goal/When=final"}), IsEmpty());

  const ScratchFolder folder;
  const std::string file = folder.write("f.csv", "a,b,f\n0,0,1\n1,0,2\n0,0.4,1\n1,0.4,5\n");
  EXPECT_THAT(
      breaks({"Table f/File=" + file, "Table f/Interpolation=step", "Goal/Quantity=f(u, t)"}),
      ElementsAre(0.4));
}

TEST(NonlinearQuantity, FollowsEachPulse) {
  const std::string pulses = "Transport/Source=floor(300*t)";
  EXPECT_THAT(breaks({pulses, "Goal a/Type=mean", "Goal b/Type=integral"}), IsEmpty());
  EXPECT_EQ(breaks({pulses, "Goal a/Type=mean", "Goal b/Quantity=u^2"}).size(), 299U);
}

TEST(NonlinearQuantity, IsCheckedLikeAnyOther) {
  expect_refusals(
      transport_in_square,
      {{{"Goal/Quantity=u^2 * in(sand)"}, "sand"},
       {{"Steady=flow", "Goal/Quantity=vx^2 * t"}, "reads a steady flow"},
       {{"Steady=flow", "Goal/Quantity=vx^2", "Goal/Weight=t"}, "reads a steady flow"}});
  EXPECT_EQ(refusal(transport_in_square, {"Steady=flow", "Goal/Quantity=u * vx * t"}), "accepted");
}

}  // namespace
}  // namespace slabflow::problem
