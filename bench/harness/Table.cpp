#include "Table.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace bench {
namespace {

std::string format(double value) {
  std::ostringstream text;
  text << std::fixed
       << std::setprecision(value == std::round(value) || value >= 100 ? 0
                            : value >= 10                              ? 1
                                                                       : 2)
       << value;
  return text.str();
}

/// The rows, then the summary, the least and the greatest. Nothing if no row has the column.
std::vector<std::string> cellsOf(const Column& column, const std::vector<Measured>& rows) {
  std::vector<std::string> cells{column.name, "---:"};
  std::vector<double> values;
  double logSum = 0;
  for (const Measured& row : rows) {
    const auto found = row.values.find(column.name);
    cells.push_back(found != row.values.end() ? format(found->second) : "");
    if (found == row.values.end()) continue;
    values.push_back(found->second);
    logSum += std::log(found->second);
  }
  if (values.empty()) return {};
  if (column.summary == Summary::Sum) cells.push_back(format(std::accumulate(values.begin(), values.end(), 0.0)));
  if (column.summary == Summary::GeometricMean) {
    const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
    cells.insert(cells.end(), {format(std::exp(logSum / double(values.size()))), format(*least), format(*greatest)});
  }
  cells.resize(rows.size() + 5);
  return cells;
}

}  // namespace

void printTable(std::ostream& out, const Suite& suite, const std::vector<Measured>& rows) {
  std::vector<std::string> names{"case", "---"}, notes{"note", "---"};
  for (const Measured& row : rows) {
    names.push_back(row.name);
    notes.push_back(row.note);
  }
  names.insert(names.end(), {"geometric mean or count", "least", "greatest"});
  notes.resize(names.size());

  std::vector<std::vector<std::string>> columns{names};
  for (const Column& column : suite.columns) {
    if (std::vector<std::string> cells = cellsOf(column, rows); !cells.empty()) columns.push_back(std::move(cells));
  }
  if (std::any_of(rows.begin(), rows.end(), [](const Measured& row) { return !row.note.empty(); })) {
    columns.push_back(notes);
  }

  out << '\n' << suite.name << ": " << suite.title << ".\n\n";
  for (std::size_t line = 0; line < names.size(); ++line) {
    for (const std::vector<std::string>& cells : columns) {
      std::size_t width = 0;
      for (const std::string& cell : cells) width = std::max(width, cell.size());
      out << "| " << (cells[1] == "---" ? std::left : std::right) << std::setw(int(width)) << cells[line] << ' ';
    }
    out << "|\n";
  }
  out.flush();
}

}  // namespace bench
