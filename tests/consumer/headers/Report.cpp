#include <iluk/Report.h>

int main() {
  const iluk::Report report;
  return report.status == iluk::Status::NotComputed && !report.message().empty() ? 0 : 1;
}
