import { generate } from 'selfsigned';

/** The kinds of a subject's alternative name (RFC 5280, section 4.2.1.6). */
const DNS_NAME = 2;
const IP_ADDRESS = 7;

/** A self-signed certificate for localhost, made on the spot so that no key is shipped. */
export async function selfSigned(): Promise<{ cert: string; key: string }> {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'apimock' }], {
    // An elliptic key takes a millisecond to make, and an RSA key hundreds.
    keyType: 'ec',
    algorithm: 'sha256',
    // A client's clock may be far off, as it is in tests that fake the time.
    notBeforeDate: new Date('2020-01-01'),
    notAfterDate: new Date('2100-01-01'),
    extensions: [
      {
        name: 'subjectAltName',
        altNames: [
          { type: DNS_NAME, value: 'localhost' },
          { type: IP_ADDRESS, ip: '127.0.0.1' },
        ],
      },
    ],
  });
  return { cert, key };
}
