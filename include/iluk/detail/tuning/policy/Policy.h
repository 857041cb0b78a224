// Decides what to do with each matrix. It sees no matrix: facts and results come in, and the next step goes out.
#pragma once

#include "Keeping.h"
#include "Review.h"
#include "Search.h"
#include "Usage.h"

namespace iluk::detail {

/// A change of method in a run, or an attempt at one.
struct Move {
  double matrices = 0;  ///< Since the search.
  Method to;
  double ownCost = 0, rivalCost = 0;  ///< For each matrix.
  bool passedTrial = false;
};

/// A call begins with `begin`. Then `next` and `observe` take turns until a step ends the call.
///
/// The first matrix gets its method from the `Search`, or from the user. For each later one the policy asks in turn:
/// - Would another method be cheaper for the use that has been counted (`Usage`)? Then that is built and tried.
/// - May the old factor stay (`Keeping`)? If not, it gets the new values.
/// - Have those drifted so far that the method must be tried again (`Review`)? If it then fails, a search starts anew.
class Policy {
 public:
  ILUK_DETAIL_COLD void begin(const Wishes& wishes, const Arrival& arrival) {
    const bool isSameSystem = m_hasMethod && continues(arrival);
    m_wishes = wishes;
    m_arrival = arrival;
    m_isJudged = false;
    if (!isSameSystem) return chooseFor(expectedSolves());

    m_method.relaxation = wishes.relaxation.valueOr(m_method.relaxation);
    m_keeping.noteUse(arrival.use.applications, m_rates);
    if (isChosen()) m_usage.note(arrival.use, m_keeping.age(), arrival.isNewPattern);
    serve();
  }

  ILUK_DETAIL_COLD Step next() {
    if (m_phase != Phase::Searching) return m_step;
    const Step step = m_search.next();
    if (step.action != Action::Adopt) return step;
    endSearch(step.method);
    return m_step;
  }

  ILUK_DETAIL_COLD void observe(const Surveyed& result) {
    if (!result.outline) return end(Action::Finish);
    m_search = Search(m_wishes, *result.outline, m_solves);
    m_phase = Phase::Searching;
  }

  void observe(const Matched& result) { m_search.observe(result); }
  void observe(const Gauged& result) { m_search.observe(result); }

  ILUK_DETAIL_COLD void observe(Measured result) {
    if (m_phase == Phase::Searching) return m_search.observe(result);
    // Prices stay those of the matrix that was surveyed.
    const double scale = outline().rows / m_arrival.rows;
    if (result.size) result.size = {scale * result.size->entries, scale * result.size->products};
    m_search.prices().noteSize(m_step.method, result.size);
    rival().hasFailed = !result.size;
    serve();
  }

  ILUK_DETAIL_COLD void observe(Built result) {
    if (m_phase == Phase::Searching) return m_search.observe(result);
    if (blamesMatrix(result.outcome.status)) return factorize(Phase::Renewing);
    if (result.outcome.failed() || !result.isDefinite || (rival().method.corrected && !result.hasCorrection)) {
      rival().hasFailed = true;
      return refuseMove();
    }
    result.entries *= outline().rows / m_arrival.rows;
    if (!rival().method.isComplete()) rival().size = costs().evenSize(result.entries);
    rival().application = costs().application(rival().method, result);
    m_step.action = Action::Try;
    m_step.rightHandSide = m_search.usualRightHandSide();
    const double tolerable = m_usage.tolerable(m_search.prices(), m_challenge);
    m_step.budget = {std::min(tolerable / 2, spending::explicitTrial), tolerable};
  }

  ILUK_DETAIL_COLD void observe(const Tried& result) {
    const Forecast& forecast = result.forecast;
    switch (m_phase) {
      case Phase::Searching: return m_search.observe(result);
      case Phase::Moving: return judgeRival(forecast);
      case Phase::ReviewingSmoother: return judgeSmoother(forecast);
      case Phase::Reviewing: return judgeDrifted(forecast);
      // The trial of an explicit level has nothing to choose, and only gives the report its forecast.
      default: return adopt(Action::Finish, forecast);
    }
  }

  ILUK_DETAIL_COLD void observe(const Compared& result) {
    if (m_keeping.accepts(result.change)) return end(Action::Keep);
    factorize(Phase::Renewing);
  }

  ILUK_DETAIL_COLD void observe(const Factorized& result) {
    if (m_phase == Phase::Renewing) return judgeRenewed(result);
    if (m_phase == Phase::SolvingDirectly) {
      if (!result.isExact || result.replacedPivots > 0) return survey();
      m_isDirect = true;
    }
    m_rates = ratesWithoutSurvey(result.entries);
    // An explicit level is the method whatever becomes of its factor.
    m_hasMethod = !isWatched();
    if (result.outcome.failed() || !isWatched()) return end(Action::Finish);
    if (result.isExact) return adopt(Action::Finish, Forecast::ofExactFactor());
    review(Phase::Following, m_method, {spending::explicitTrial, spending::longestSolve});
  }

  void observe(const Ended& result) {
    if (m_isJudged) m_review.setReference(result.probeError, result.replacedPivots);
    if (m_isJudged && !result.hasFactor) m_hasMethod = false;
    // A factor that was mended, or that suits only a singular matrix, is worthless for any other matrix.
    const bool isSpoilt = m_method.isComplete() && result.probeError > keeping::greatestProbeOfComplete;
    const bool isDoubted = isWatched() && (!m_forecast.steady || m_forecast.onlyInRange || isSpoilt);
    m_isKeepable = result.hasFactor && result.replacedPivots == 0 && !isDoubted;
  }

  /// Whether other values can spoil the method, so that its factors are probed and tried.
  /// In a run, `compute` no longer finds the fill of an explicit threshold anew, so that must be watched too.
  bool isWatched() const {
    const bool keepsFill = m_wishes.reuse && m_wishes.fillThreshold.value > 0;
    return m_wishes.recipeDependsOnValues() || m_arrival.offersCorrection || keepsFill;
  }
  bool hasMethod() const { return m_hasMethod; }
  /// Whether the method came from a search, and whether a small system has skipped that.
  bool isChosen() const { return m_usage.own() != noCandidate; }
  bool isDirect() const { return m_isDirect; }
  const Method& method() const { return m_method; }
  const Forecast& forecast() const { return m_forecast; }
  const Rates& rates() const { return m_rates; }
  const Search& search() const { return m_search; }
  const Usage& usage() const { return m_usage; }
  const Buffer<Move>& moves() const { return m_moves; }
  Index age() const { return m_keeping.age(); }
  std::size_t bytes() const { return bytesIn(m_search, m_moves); }

 private:
  enum class Phase {
    // Choosing a method:
    SolvingDirectly,  ///< A small system gets its complete factor, if that is exact as it comes.
    Surveying,
    Searching,
    Following,  ///< The user has set the level.
    // Serving a later matrix:
    Moving,
    Comparing,
    Renewing,
    ReviewingSmoother,
    Reviewing,
    Done
  };

  const CostModel& costs() const { return m_search.prices().costs(); }
  const Outline& outline() const { return costs().outline(); }
  Candidate& rival() { return m_search.prices()[m_challenge.rival]; }
  double expectedSolves() const { return double(m_wishes.expectedSolves.valueOr(1)); }

  /// Whether what has been learnt holds for this matrix too. It does unless the system is plainly another.
  bool continues(const Arrival& arrival) const {
    if (arrival.offersCorrection != m_arrival.offersCorrection) return false;
    if (!arrival.isNewPattern) return true;
    if (!isChosen() || arrival.rows == 0) return false;
    const auto differs = [](double ratio, double most) { return ratio > most || most * ratio < 1; };
    const double growth = arrival.rows / outline().rows;
    return !differs(growth, drifting::rowsOfAnother) &&
           !differs(arrival.entries / outline().entries / growth, drifting::rowLengthOfAnother);
  }

  // Choosing a method.

  ILUK_DETAIL_COLD void chooseFor(double solves) {
    m_solves = solves;
    m_hasMethod = false;
    m_isDirect = false;
    m_search = {};
    m_usage = {};
    m_keeping = {};
    m_review = {};
    m_moves = {};
    if (!m_wishes.automatic()) return m_arrival.offersCorrection ? survey() : follow(m_wishes.explicitRecipe());
    if (m_arrival.rows == 0) return follow(Recipe{});
    if (m_arrival.rows > kinds::fewRows || !m_wishes.leavesRecipeOpen()) return survey();
    m_method = Recipe{completeLevel, Ordering::Natural, false, 0, m_wishes.relaxation.valueOr(0)};
    factorize(Phase::SolvingDirectly);
  }

  /// After a matrix that the method does not suit. A demand that was greater than the user said is remembered.
  void chooseAgain() {
    const double demand = isChosen() ? m_usage.demand(m_search.prices()) : 0;
    chooseFor(demand > drifting::tolerance * expectedSolves() ? demand : expectedSolves());
  }

  void survey() {
    m_phase = Phase::Surveying;
    m_step = {Action::Survey};
  }

  void follow(const Recipe& recipe) {
    m_method = recipe;
    factorize(Phase::Following);
  }

  ILUK_DETAIL_COLD void endSearch(const Method& method) {
    // At an explicit level only the correction was open, and without it the factor is the plain class's.
    if (!m_wishes.automatic() && !method.corrected) return follow(m_wishes.explicitRecipe());
    m_usage = Usage(m_search.chosen());
    takeCandidate(m_search.prices()[m_search.chosen()]);
  }

  void takeCandidate(const Candidate& candidate) {
    m_method = candidate.method;
    m_rates = Usage::ratesOf(m_search.prices(), candidate);
    m_keeping.restart();
    adopt(Action::Adopt, candidate.forecast);
  }

  /// Ends the call with a method that has just been tried, and against whose forecast later ones are held.
  void adopt(Action action, const Forecast& forecast) {
    m_forecast = forecast;
    m_review.replan(forecast);
    m_hasMethod = true;
    m_isJudged = true;
    end(action);
  }

  CostModel plainCosts() const { return CostModel({m_arrival.rows, m_arrival.entries, m_arrival.hermitianFactor}); }

  ILUK_DETAIL_COLD Rates ratesWithoutSurvey(double entries) const {
    if (m_arrival.rows == 0) return {};
    const CostModel plain = plainCosts();
    return plain.rates(m_method, plain.evenSize(entries), plain.application(entries));
  }

  // Serving a later matrix.

  ILUK_DETAIL_COLD void serve() {
    const bool keeps = m_wishes.reuse && m_isKeepable && !m_arrival.isNewPattern && !m_arrival.hasNewSettings &&
                       m_keeping.wouldPay(m_rates, plainCosts().comparison());
    const bool mayMove = isChosen() && m_wishes.automatic() && m_arrival.use.applications > 0;
    m_challenge =
        mayMove ? m_usage.challenge(m_search.prices(), {m_wishes.reuse, keeps, m_keeping.stride()}) : Challenge();
    if (m_challenge.rival != noCandidate) return approachRival();
    if (!keeps) return factorize(Phase::Renewing);
    m_phase = Phase::Comparing;
    m_step = {Action::Compare};
  }

  ILUK_DETAIL_COLD void approachRival() {
    Method& method = rival().method;
    method.relaxation = m_wishes.relaxation.valueOr(method.relaxation);
    m_phase = Phase::Moving;
    if (!rival().isMeasured) {
      m_step = {Action::Measure, measuredFor(method)};
      return;
    }
    m_step = {Action::Build, method};
    m_step.mostWork = spending::flooded * rival().building / unitCost::scalarProduct;
    m_step.mustBeDefinite = mustBeDefinite(method, m_wishes, outline());
  }

  ILUK_DETAIL_COLD void judgeRival(const Forecast& forecast) {
    Prices& prices = m_search.prices();
    const double tolerable = m_step.budget.tolerable;
    rival().forecast = forecast;
    // Factors are tried in full precision. A complete one that needed a trial may not survive the rounding to single.
    const bool isFragile = rival().method.isComplete() && forecast.spent > 0 && m_wishes.precision != Precision::Full;
    if (forecast.steady && forecast.applications <= tolerable && !isFragile) {
      prices.noteSolve(rival(), forecast.applications);
      noteMove(true);
      m_usage.moveTo(m_challenge.rival, prices);
      return takeCandidate(rival());
    }
    // It may come up again if the demand falls, and so may the others, which are likely to be as slow.
    rival().applications = std::max(std::min(forecast.applications, spending::longestSolve), 2 * tolerable);
    rival().hasFailed = forecast.diverges || rival().method.isComplete() || rival().record.exists();
    prices.noteLongSolve(rival(), std::min(forecast.applications, tolerable));
    refuseMove();
  }

  void refuseMove() {
    m_usage.noteRefusal(m_search.prices(), rival());
    noteMove(false);
    factorize(Phase::Renewing);
  }

  ILUK_DETAIL_COLD void noteMove(bool passedTrial) {
    if (m_moves.size() == moving::movesTold) {
      std::copy(m_moves.begin() + 1, m_moves.end(), m_moves.begin());
      m_moves.truncate(m_moves.size() - 1);
    }
    m_moves.pushBack({m_usage.matrices(), rival().method, m_challenge.ownCost, m_challenge.rivalCost, passedTrial});
  }

  ILUK_DETAIL_COLD void factorize(Phase phase) {
    m_phase = phase;
    m_keeping.renew();
    m_step = {Action::Factorize, m_method};
    m_step.startsOver = phase != Phase::Renewing;
    m_step.watches = isWatched() && !m_step.startsOver;
    m_step.probes = isWatched() && (m_step.startsOver || isWorthProbing());
  }

  /// The probe costs an application. Only it can tell that a complete factor is exact, or that a new pattern is
  /// harmful.
  bool isWorthProbing() const {
    const double applications = m_arrival.use.applications;
    if (applications == 0 || m_method.isComplete() || m_arrival.isNewPattern) return true;
    return applications + m_rates.numeric / m_rates.application >= drifting::worthProbing;
  }

  ILUK_DETAIL_COLD void judgeRenewed(const Factorized& result) {
    // Bad values leave the method for the next matrix.
    if (!isWatched() || blamesMatrix(result.outcome.status)) return end(Action::Finish);
    const bool hasLostCorrection = m_method.corrected && !result.hasCorrection;
    if (result.outcome.failed() || hasLostCorrection || (result.wasSingular && !result.isSingular))
      return chooseAgain();
    if (result.isExact) m_forecast = Forecast::ofExactFactor();
    if (result.isExact || (!m_arrival.hasNewSettings && !m_review.isDue(result))) return end(Action::Finish);

    m_driftedRows = result.drift ? result.drift->driftedRows : 0;
    // A singular matrix gets no better factor than the complete one.
    m_isBestEffort = result.isSingular && m_method.isComplete();
    if (m_method.corrected)
      return review(Phase::ReviewingSmoother, {m_method, false}, m_review.budgetWithoutCorrection());
    review(Phase::Reviewing, m_method, m_review.budget());
  }

  void review(Phase phase, const Method& method, TrialBudget budget) {
    m_phase = phase;
    m_step = {Action::Review, method};
    m_step.rightHandSide =
        m_wishes.automatic() || m_arrival.offersCorrection ? m_search.usualRightHandSide() : RightHandSide::Consistent;
    m_step.budget = budget;
  }

  /// If the smoother alone now does about as well, the correction is needless.
  void judgeSmoother(const Forecast& forecast) {
    if (forecast.steady && m_review.isAsPlanned(forecast)) return chooseAgain();
    review(Phase::Reviewing, m_method, m_review.budget());
  }

  ILUK_DETAIL_COLD void judgeDrifted(const Forecast& forecast) {
    // Where solves are counted, it is they that tell whether a leaner factor would do.
    const bool mayBeLeaner = isChosen() && m_method.level > 0 && !m_method.isComplete() && m_usage.matrices() == 0;
    const bool stays = m_review.isAsPlanned(forecast) && !(mayBeLeaner && m_review.isFarEasier(forecast));
    if (!stays && !m_isBestEffort) return chooseAgain();
    m_forecast = forecast;
    m_review.bePatient(m_driftedRows);
    m_isJudged = true;
    end(Action::Finish);
  }

  void end(Action action) {
    if (action == Action::Keep) m_keeping.keep();
    m_phase = Phase::Done;
    m_step = {action, m_method};
    m_step.wasJudged = m_isJudged;
    m_step.mayBeKept = m_wishes.reuse && m_keeping.mayPay(m_rates, plainCosts().comparison());
  }

  // Of this call:
  Wishes m_wishes;
  Arrival m_arrival;
  Phase m_phase = Phase::Done;
  Step m_step;
  Challenge m_challenge;
  double m_solves = 1;       ///< For which a search chooses.
  bool m_isJudged = false;   ///< Whether the forecast is this matrix's own.
  double m_driftedRows = 0;  ///< Those for which the method is under review.
  bool m_isBestEffort = false;

  // Of the run:
  bool m_hasMethod = false;
  bool m_isKeepable = false;  ///< Whether the last call has left a factor that could serve another matrix.
  bool m_isDirect = false;
  Method m_method;
  Rates m_rates;
  Forecast m_forecast;
  Search m_search;
  Usage m_usage;
  Keeping m_keeping;
  Review m_review;
  Buffer<Move> m_moves;
};

}  // namespace iluk::detail
