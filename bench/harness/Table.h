// A suite's results, as a Markdown table and as a chart.
#pragma once

#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "Suite.h"

namespace bench {

struct Measured {
  std::string name;
  std::map<std::string, double> values;  ///< By column; one that does not apply is absent.
  std::string note;
};

void printTable(std::ostream& out, const Suite& suite, const std::vector<Measured>& rows);

/// SVG bars of the speed suite's ratios against PETSc.
void drawChart(std::ostream& svg, const std::vector<Measured>& rows);

}  // namespace bench
