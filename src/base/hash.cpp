#include "base/hash.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <array>

#include "base/diagnostic.hpp"

namespace eb {

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  if (SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data()) == nullptr) {
    give_up("OpenSSL cannot compute SHA-256");
  }
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace eb
