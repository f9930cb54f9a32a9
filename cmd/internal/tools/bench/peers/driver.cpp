// Times one cipher of a C or C++ library: driver LIBRARY/CIPHER SECONDS.
//
// It prints the library's version, the first 64 bytes of keystream in hex and
// the bytes per second, one a line. Key and IV are 00 01 02 ...

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>

#include <cryptopp/chacha.h>
#include <cryptopp/hc128.h>
#include <cryptopp/rabbit.h>
#include <cryptopp/salsa.h>
#include <openssl/evp.h>
#include <sodium.h>

namespace {

constexpr size_t bufferBytes = 16 << 10;
alignas(64) unsigned char in[bufferBytes], out[bufferBytes];
unsigned char counting[32];

struct Peer {
  std::string version;
  std::function<void()> encrypt;  // XORs the next keystream with in, into out
};

template <class Cipher>
Peer cryptopp(size_t keyBytes, size_t ivBytes) {
  auto cipher = std::make_shared<typename Cipher::Encryption>();
  cipher->SetKeyWithIV(counting, keyBytes, counting, ivBytes);
  int v = CryptoPP::LibraryVersion();
  return {std::to_string(v / 100) + "." + std::to_string(v / 10 % 10) + "." + std::to_string(v % 10),
          [cipher] { cipher->ProcessData(out, in, bufferBytes); }};
}

Peer sodium(decltype(crypto_stream_salsa20_xor_ic) encrypt) {
  if (sodium_init() < 0) return {};  // This also selects the vector code.
  return {sodium_version_string(), [encrypt, block = uint64_t{0}]() mutable {
            encrypt(out, in, bufferBytes, counting, block, counting);
            block += bufferBytes / 64;
          }};
}

Peer openssl() {
  unsigned char counterAndNonce[16] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7};
  EVP_CIPHER_CTX* context = EVP_CIPHER_CTX_new();
  if (!EVP_EncryptInit_ex(context, EVP_chacha20(), nullptr, counting, counterAndNonce)) return {};
  return {OpenSSL_version(OPENSSL_VERSION_STRING), [context] {
            int written;
            EVP_EncryptUpdate(context, out, &written, in, bufferBytes);
          }};
}

Peer find(const std::string& name) {
  if (name == "libsodium/salsa20") return sodium(crypto_stream_salsa20_xor_ic);
  if (name == "libsodium/chacha") return sodium(crypto_stream_chacha20_xor_ic);
  if (name == "OpenSSL/chacha") return openssl();
  if (name == "Crypto++/salsa20") return cryptopp<CryptoPP::Salsa20>(32, 8);
  if (name == "Crypto++/chacha") return cryptopp<CryptoPP::ChaCha>(32, 8);
  if (name == "Crypto++/rabbit") return cryptopp<CryptoPP::RabbitWithIV>(16, 8);
  if (name == "Crypto++/hc128") return cryptopp<CryptoPP::HC128>(16, 16);
  return {};
}

}  // namespace

int main(int argc, char** argv) {
  for (size_t i = 0; i < sizeof counting; i++) counting[i] = i;
  Peer peer = argc == 3 ? find(argv[1]) : Peer{};
  if (!peer.encrypt) {
    std::fputs("usage: driver LIBRARY/CIPHER SECONDS\n", stderr);
    return 2;
  }

  peer.encrypt();
  std::printf("%s\n", peer.version.c_str());
  for (int i = 0; i < 64; i++) std::printf("%02x", out[i]);

  using Clock = std::chrono::steady_clock;
  const double seconds = std::atof(argv[2]);
  const auto start = Clock::now();
  double bytes = 0, elapsed;
  do {
    for (int i = 0; i < 64; i++, bytes += bufferBytes) peer.encrypt();
    elapsed = std::chrono::duration<double>(Clock::now() - start).count();
  } while (elapsed < seconds);
  std::printf("\n%.0f\n", bytes / elapsed);
}
