// A program written for release 0.1. Given factors.txt, it checks that 0.1's interface and factors still hold.
//
// Without an argument it prints that file. The figures must come from 0.1 itself, so after adding a case:
//   mkdir -p build/0.1 && git archive 94a3f21 include | tar -x -C build/0.1
//   g++ -std=c++17 -I build/0.1/include -I tests $(pkg-config --cflags eigen3) tests/compatibility/Main.cpp
//   ./a.out >tests/compatibility/factors.txt
#include <fstream>
#include <iostream>
#include <map>

#include "Cases.h"
#include "Figures.h"
#include "Usage.h"

namespace {

void printFactors() {
  compatibility::visitCases([](const std::string& name, const auto& p) {
    std::cout << name << ' ' << compatibility::figuresOf(p).text() << '\n';
  });
}

void checkFactors(const char* path) {
  std::map<std::string, std::string> recorded;
  std::ifstream file(path);
  for (std::string name, figures; file >> name && std::getline(file, figures);) recorded[name] = figures;

  compatibility::visitCases([&](const std::string& name, const auto& p) {
    const compatibility::Figures figures = compatibility::figuresOf(p);
    const double tolerance = p.report().precision == iluk::Precision::Single ? 1e-7 : 1e-11;
    checks::expect(figures.agreeWith(recorded[name], tolerance), name + ' ' + figures.text(), "this is 0.1's factor");
    recorded.erase(name);
  });
  checks::expect(recorded.empty(), path, "every recorded case was run");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 1) {
    printFactors();
  } else {
    compatibility::checkUsage();
    checkFactors(argv[1]);
  }
  return checks::exitCode();
}
