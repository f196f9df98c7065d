// Sorts a file in place with parallel IPS4o, without syncing: ips4o u64|f64|records FILE
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>
#include <ips4o.hpp>
#include <string>

struct Record {
  unsigned char key[10], rest[90];
  bool operator<(const Record &other) const { return std::memcmp(key, other.key, sizeof key) < 0; }
};

template <class T> int sort(void *data, size_t size) {
  ips4o::parallel::sort(static_cast<T *>(data), static_cast<T *>(data) + size / sizeof(T));
  return 0;
}

int main(int count, char **args) {
  if (count != 3) return 2;
  int file = open(args[2], O_RDWR);
  size_t size = lseek(file, 0, SEEK_END);
  void *data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (data == MAP_FAILED) return 2;
  std::string kind = args[1];
  return kind == "u64" ? sort<uint64_t>(data, size) : kind == "f64" ? sort<double>(data, size) : sort<Record>(data, size);
}
